"""The bearings, couplings and joints between a REXS shaft and other parts."""

from dataclasses import dataclass

from pitchline.pipeline.exchange.rexs.file import Component
from pitchline.pipeline.exchange.rexs.reading.values import Reading

from .seat import NotHeldError, named


@dataclass(frozen=True)
class Link:
    part: Component
    side: str
    """inner or outer: which of its sides is on the shaft."""
    other: Component

    @property
    def is_bearing(self) -> bool:
        return "bearing" in self.part.type

    def u(self, reading: Reading) -> float:
        u = reading.number(self.part, f"u_coordinate_on_shaft_{self.side}_side", "mm")
        if u is None:
            raise NotHeldError(f"The file does not say where {named(self.part)} is on it.")
        return u


def links_of(reading: Reading, shaft: Component) -> list[Link]:
    links = []
    for side, other in (("inner", "outer_part"), ("outer", "inner_part")):
        for relation in reading.relations("side", f"{side}_part", shaft):
            if {"assembly", other} <= relation.roles.keys():
                links.append(Link(relation.roles["assembly"], side, relation.roles[other]))
    return links


def supports(reading: Reading, link: Link, shaft: Component) -> bool:
    """False if the other part is a shaft that cannot stand without this one, and so rests on it."""
    if link.other.type != "shaft":
        return True
    own = [each for each in links_of(reading, link.other) if each.other is not shaft]
    return len(own) >= 2 or any(not each.is_bearing and each.other.type == "gear_casing" for each in own)
