"""Many designs on a grid, solved here or on workers."""
