"""The Python half of the `shape` engine: it prepares parts for the kernel, and decides what the kernel is asked."""
