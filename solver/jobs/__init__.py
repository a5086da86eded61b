"""What long runs share: threads and progress."""
