"""Stiffness, mass and stress of a meshed section, in the plane or swept along the face."""
