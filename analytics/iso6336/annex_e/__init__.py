"""KHβ from the deflection of the shafts, by annex E of ISO 6336-1. It shares no code with the finite elements."""
