"""What long runs share: threads, progress and the machine's limits."""
