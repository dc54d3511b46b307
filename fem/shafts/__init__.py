"""Shafts on their bearings.

A gear's axes here are: 1 along the mesh force on it, 2 = z × 1, and z. A section's six motions are its shifts along
them and then its turns about them. In these axes the pinion and the wheel are alike.
"""
