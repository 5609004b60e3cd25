"""The catalogues that a district starts from: the standard ones, and an office's own."""
