"""The basic rack, and the tools that stand for it."""

import math
from dataclasses import dataclass

from .diagnostics import DesignError, require_between, require_positive

_USUAL_TIP_RADIUS, _USUAL_CLEARANCE = 0.38, 0.25
_LEAST_CLEARANCE = 0.05
"""A rack with less says nothing of its round: its gears' tips are shortened by other means."""


@dataclass(frozen=True)
class Rack:
    """The basic rack that cuts a gear.

    Attributes:
        addendum: The height of the gear's teeth above the rack's datum line, in normal modules.
        dedendum: The depth of the finished gear's gaps below it, in normal modules.
        tip_radius: The radius of the cutter's tip, which forms the root fillet, in normal modules.
        protuberance: How far the cutter's tip stands out from its flank, in mm.
        protuberance_angle: The pressure angle of the protuberance's own flank, in radians. Left out, half the gear's.
        grinding_stock: What the cutter leaves on each flank, in mm. The root is not ground.
    """

    addendum: float = 1.0
    dedendum: float = 1.25
    tip_radius: float = _USUAL_TIP_RADIUS
    protuberance: float = 0.0
    protuberance_angle: float | None = None
    grinding_stock: float = 0.0

    def __post_init__(self) -> None:
        require_positive(addendum=self.addendum, dedendum=self.dedendum, protuberance_angle=self.protuberance_angle)
        require_between(
            0, math.inf, tip_radius=self.tip_radius, protuberance=self.protuberance, grinding_stock=self.grinding_stock
        )
        if self.grinding_stock > self.protuberance:
            raise DesignError(
                f"The grinding_stock of {self.grinding_stock:g} mm is more than the protuberance of "
                f"{self.protuberance:g} mm, so grinding leaves a notch in the fillet, whose shape is not known.",
                "Give a protuberance of at least the stock. If the root is ground too, leave the stock out.",
                "grinding_stock",
            )

    @property
    def undercut(self) -> float:
        """What is left of the protuberance after grinding, spr, in mm."""
        return self.protuberance - self.grinding_stock


@dataclass(frozen=True)
class Cutter:
    """The shaper that cuts a ring. Its tips have the rack's tip radius, and reach the ring's root circle.

    Attributes:
        teeth: Their number, from 5.
        profile_shift: In normal modules. It falls as the cutter is resharpened.
    """

    teeth: int
    profile_shift: float = 0.0

    def __post_init__(self) -> None:
        if not (self.teeth >= 5 and float(self.teeth).is_integer()):
            raise DesignError(
                f"A cutter cannot have {self.teeth} teeth.", "Give a whole number from 5.", "cutter.teeth"
            )
        require_between(-math.inf, math.inf, profile_shift=self.profile_shift)


def full_round(dedendum: float, pressure_angle: float, undercut: float = 0.0) -> float:
    """The largest round that the cutter's tip has room for. All lengths are in modules."""
    half_land = math.pi / 4 - dedendum * math.tan(pressure_angle)
    return (half_land * math.cos(pressure_angle) + undercut) / (1 - math.sin(pressure_angle))


def fitting_tip_radius(addendum: float, dedendum: float, pressure_angle: float) -> float:
    """Return the usual cutter radius of 0.38, or the largest that fits a rack with no room for that.

    Args:
        addendum: In modules.
        dedendum: In modules. With less than the usual clearance of 0.25, the round is kept inside that clearance.
        pressure_angle: In radians.

    Returns:
        The radius in modules.
    """
    clearance, largest = dedendum - addendum, max(full_round(dedendum, pressure_angle), 0.0)
    if _LEAST_CLEARANCE <= clearance < _USUAL_CLEARANCE - 1e-9:
        largest = min(largest, clearance / (1 - math.sin(pressure_angle)))
    return min(largest, _USUAL_TIP_RADIUS)


@dataclass(frozen=True)
class NamedRack:
    rack: Rack
    pressure_angle: float
    """In degrees."""


NAMED_RACKS = {
    "ISO 53 A": NamedRack(Rack(1, 1.25, 0.38), 20),
    "ISO 53 B": NamedRack(Rack(1, 1.25, 0.30), 20),
    "ISO 53 C": NamedRack(Rack(1, 1.25, 0.25), 20),
    "ISO 53 D": NamedRack(Rack(1, 1.4, 0.39), 20),
    "US stub": NamedRack(Rack(0.8, 1, 0.304), 20),
    "US full depth": NamedRack(Rack(1, 1.157, 0.209), 14.5),
}


def find_rack(name: str) -> NamedRack:
    """Letter case, spaces and punctuation do not matter."""

    def plain(text: str) -> str:
        return "".join(filter(str.isalnum, text.casefold()))

    for known, named in NAMED_RACKS.items():
        if plain(known) == plain(name):
            return named
    raise DesignError(f"There is no rack named {name[:60]!r}.", f"Use {', '.join(NAMED_RACKS)}, or numbers.", "rack")
