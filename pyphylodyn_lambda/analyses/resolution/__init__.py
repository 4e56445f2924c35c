"""Are the multiple mergers real, or branches that no mutation resolved?"""
