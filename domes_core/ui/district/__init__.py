"""The page District."""
