"""A plan under other prices, costs, demands and days."""
