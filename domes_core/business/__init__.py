"""Who pays what: the operator of a network and its customers, from a finished plan."""
