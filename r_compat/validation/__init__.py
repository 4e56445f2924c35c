"""Runs phylodyn beside us, compares the two and explains what differs."""
