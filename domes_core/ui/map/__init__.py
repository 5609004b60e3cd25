"""The map that the pages share."""
