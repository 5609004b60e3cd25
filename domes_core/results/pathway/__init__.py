"""A pathway: its plans and accounts, the check that holds its stages together, and its files."""
