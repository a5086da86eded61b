"""Why one move is better than another: `explain.explain` makes an `explanation.Explanation`."""
