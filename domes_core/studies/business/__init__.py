"""Questions of the business case that need a search, or each building's own supply."""
