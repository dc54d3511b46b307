"""One gear of the stage in its gearbox, as the readers of its shaft and its body see it."""

from dataclasses import dataclass

from pitchline.geometry import Gear
from pitchline.pipeline.exchange.rexs.file import Component
from pitchline.pipeline.exchange.rexs.reading.gear_train import LoadCase
from pitchline.pipeline.exchange.rexs.reading.places import sense, shaft_of
from pitchline.pipeline.exchange.rexs.reading.values import Reading


class NotHeldError(Exception):
    """A workflow cannot describe this shaft, body or stage. The message is the cause, as a whole sentence."""


@dataclass(frozen=True)
class Seat:
    reading: Reading
    key: str
    """pinion or wheel."""
    name: str
    """What messages call it."""
    gear: Gear
    helices: tuple[Component, ...]
    """The gear's component, or the two of a double helical one."""
    forward: int
    """1 if z points forward."""
    case: LoadCase
    coasting: bool

    @property
    def shaft(self) -> Component | None:
        return shaft_of(self.reading, self.helices[0])

    def parts(self, holder: Component | None, *kinds: str) -> list[Component]:
        """Of any type, if no kinds are named."""
        if holder is None:
            return []
        assemblies = ("assembly", "ordered_assembly")
        parts = [part for kind in assemblies for part in self.reading.related(kind, "assembly", holder, "part")]
        return [part for part in parts if not kinds or part.type in kinds]

    def u_in_z(self, part: Component, holder: Component) -> int:
        """1 if the part's u points along z. One that states no axis has that of its `holder`."""
        return sense(self.reading, part if self.reading.name_in(part, "u_axis_vector") else holder) * self.forward


def named(component: Component) -> str:
    """As the user's own program lists it."""
    return f"{component} “{component.name[:80]}”" if component.name else str(component)
