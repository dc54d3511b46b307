"""Searches a unit cube for the least of a worst case. It knows nothing of gears.

The search returns nothing: whoever evaluates the points sees them all, and keeps the best.
"""

from .descent import descent
from .scores import Score, Scorer, in_step
from .stages import search

__all__ = ["Score", "Scorer", "descent", "in_step", "search"]
