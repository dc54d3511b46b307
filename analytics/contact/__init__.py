"""Pressure, stress, heat and friction in a line contact."""
