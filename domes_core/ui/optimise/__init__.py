"""The page Optimise."""
