"""Builds the manual. Run it with `make docs`."""
