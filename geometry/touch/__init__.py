"""Where two real profiles first touch, on the path of contact or off it.

The wheel is held, and each point of its flank asks how far the pinion must turn to reach it. The least of these
gaps is the touch. docs/method.md gives the idea.
"""

from .first import first_touch, touch_of_designs
from .points import Touch

__all__ = ["Touch", "first_touch", "touch_of_designs"]
