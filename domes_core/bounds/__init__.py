"""Lower bounds on cost and CO2."""
