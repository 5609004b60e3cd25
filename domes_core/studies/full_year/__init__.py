"""A plan in all 8,760 hours."""
