"""A scenario on disk."""
