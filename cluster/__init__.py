"""A study becomes tasks on Dask and results in Zarr. Internal."""
