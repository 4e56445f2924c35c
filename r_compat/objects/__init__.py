"""The neutral `RValue`, and our types to and from it. Nothing here needs R."""
