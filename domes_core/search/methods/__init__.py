"""The methods of search, and the choice among them."""
