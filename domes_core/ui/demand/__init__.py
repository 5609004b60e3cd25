"""The page Demand."""
