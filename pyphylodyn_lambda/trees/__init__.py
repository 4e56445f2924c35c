"""One `Tree` of flat arrays: reading it, and the cleaning rules."""
