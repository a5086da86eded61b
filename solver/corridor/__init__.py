"""The corridor: which afterstates a partial table keeps, and how it is learned and sized."""
