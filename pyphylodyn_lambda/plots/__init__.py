"""Arrays in, axes out. Nothing here knows a result class."""
