"""The root fillet, whether cut or drawn, and where it meets the involute."""

from functools import lru_cache

from pitchline.geometry.common import Array
from pitchline.geometry.gear import Gear

from .circular_fillet import circular_form
from .form import Form
from .rack_cut import rack_cut_form
from .shaper_cut import shaper_cut_form


def form(gear: Gear) -> Form:
    return _form(gear.unmodified)


@lru_cache(maxsize=256)
def _form(gear: Gear) -> Form:
    if gear.root_fillet_radius:
        return circular_form(gear, gear.root_fillet_radius)
    return shaper_cut_form(gear) if gear.is_ring else rack_cut_form(gear)


def fillet(gear: Gear, fraction: Array) -> tuple[Array, Array]:
    """Radius and angle along the fillet, from 0 on the root circle to 1 on the form circle."""
    return form(gear).fillet(fraction)
