"""Districts on disk."""
