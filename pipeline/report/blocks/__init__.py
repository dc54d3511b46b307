"""What an analysis makes its section of. Nothing here draws."""
