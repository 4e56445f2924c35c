"""phylodyn's functions, under its names and with its arguments, fields and quirks."""
