"""Modifications sized for the load."""
