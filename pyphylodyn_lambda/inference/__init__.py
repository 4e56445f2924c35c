"""One algorithm a file, each a function from arrays to arrays."""
