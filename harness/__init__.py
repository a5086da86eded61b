"""What scripts, benchmarks and tests share: simulated players, a terminal and a camera."""
