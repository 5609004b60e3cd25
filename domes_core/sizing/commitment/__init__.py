"""Unit commitment: the on/off states of a layout."""
