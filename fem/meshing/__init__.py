"""Meshes of one tooth with its wedge of body, and of whole gears."""
