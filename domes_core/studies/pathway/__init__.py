"""What to build when: the search for the cheapest path through the stages."""
