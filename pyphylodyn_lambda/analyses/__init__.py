"""The native analyses: each checks its arguments, calls an engine and makes a result."""
