"""What every layer uses: errors, folders, safe writes, and the means to compile kernels."""
