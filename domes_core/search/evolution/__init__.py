"""The default method of search."""
