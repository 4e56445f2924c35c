"""The sampler over genealogies. Importing any compiled part of it loads Numba."""
