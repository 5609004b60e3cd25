"""The page Pathway: its stages, and what to build when."""
