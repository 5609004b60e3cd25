"""Map files to buildings and streets."""
