"""Internal. Everything that computes a value: tables, the estimator and the advisor."""
