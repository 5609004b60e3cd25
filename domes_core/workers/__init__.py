"""Where tasks run: local processes or a Dask cluster. Nothing here knows a district."""
