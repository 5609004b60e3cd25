"""The page Technologies."""
