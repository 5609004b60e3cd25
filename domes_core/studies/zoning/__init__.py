"""Where a network pays: each street against its buildings' own best supply."""
