"""Simulation of genealogies and sampling times."""
