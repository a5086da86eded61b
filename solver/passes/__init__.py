"""The forward and backward passes, and the kernels that they run."""
