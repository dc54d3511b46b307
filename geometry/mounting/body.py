"""A gear body that is not a full disc."""

import math
from dataclasses import dataclass

from pitchline.geometry.diagnostics import require_between, require_positive


@dataclass(frozen=True, kw_only=True)
class Body:
    """A rim and a hub as wide as the gear, joined by a web. Lengths are in mm.

    Attributes:
        rim_diameter: The rim's inside.
        hub_diameter: The hub's outside.
        web_width: Along the axis.
        web_offset: The web's middle from mid-face, along +z.
    """

    rim_diameter: float
    hub_diameter: float
    web_width: float
    web_offset: float = 0.0

    def __post_init__(self) -> None:
        require_positive(rim_diameter=self.rim_diameter, hub_diameter=self.hub_diameter, web_width=self.web_width)
        require_between(-math.inf, math.inf, web_offset=self.web_offset)

    @property
    def web_faces(self) -> tuple[float, float]:
        """The z of the web's two faces, in mm from mid-face."""
        return self.web_offset - self.web_width / 2, self.web_offset + self.web_width / 2
