"""Vibrating gears on their shafts and bearings, in the axes of `fem.shafts`.

A gear keeps its modes on a rigid bore, and that bore gets six motions, after Craig and Bampton. The shaft moves it.
"""
