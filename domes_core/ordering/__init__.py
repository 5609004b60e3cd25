"""Standard pipes and cables, and the bill of quantities."""
