"""Standard pipes and cables, and a network's table of sizes."""
