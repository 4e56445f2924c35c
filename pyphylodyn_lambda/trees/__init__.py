"""Dated trees: one reader a format, one `Tree` of flat arrays, and the cleaning rules."""
