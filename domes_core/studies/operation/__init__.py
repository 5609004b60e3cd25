"""Run a plan with its sizes fixed. The full year and the what-if studies both do it with this."""
