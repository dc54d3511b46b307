"""From gaps to loads, for the positions of many designs at once. Each position of each design is a row."""
