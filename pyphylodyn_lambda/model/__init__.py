"""Λ-measures and their rates, counts and exposures per cell, and the random-walk prior."""
