"""Exchange with CAD, CalculiX and other gear programs."""
