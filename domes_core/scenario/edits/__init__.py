"""Changes to a scenario, as pure functions."""
