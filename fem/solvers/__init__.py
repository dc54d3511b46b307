"""Linear algebra that knows nothing of gears."""
