"""Meshes and decks for other finite-element programs."""
