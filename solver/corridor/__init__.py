"""The corridor: which afterstates a partial table keeps, and how many fit a budget."""
