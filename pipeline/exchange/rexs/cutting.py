"""How a REXS gear is cut: its own rack, and the thinning of its teeth."""

import math

from pitchline.geometry.diagnostics import warn

from .file import Component
from .reading import Reading
from .terms import CUSTOM, GENERATED_SHIFT, rounded, stock_feed


class Cutting:
    def __init__(
        self, reading: Reading, name: str, gear: Component, flanks: list[Component], module: float, angle: float
    ) -> None:
        """The pressure `angle` is in radians."""
        self.reading, self.name, self.gear, self.flanks = reading, name, gear, flanks
        self.module, self.angle = module, angle
        self.settings = self._steps("manufacturing_settings")
        # Before version 1.3 the tools hang on the gear.
        older = reading.related("ordered_reference", "origin", gear, "referenced")
        tools = self._steps("tool") or (older if len(older) == 1 else [])
        self.tools = [tool for tool in tools if tool.type == "rack_shaped_tool"]

    def rack(self) -> dict[str, float]:
        rack = {"addendum": self._one("addendum", self._given(self.flanks, "addendum_coefficient_basic_profile"))}
        if f"{CUSTOM}root_fillet_radius" not in self.gear.attributes:
            rack |= self._of_tool()
        for key in ("addendum", "dedendum", "tip_radius"):
            if key in rack and rack[key] is None:
                warn(
                    "rexs_assumed", f"The file gives no one rack {key} for the {self.name}, so the default is assumed."
                )
        return {key: rounded(value) for key, value in rack.items() if value is not None}

    def thinning(self, profile_shift: float, stock: float) -> float:
        """In mm, from the shift at which the cutter runs."""
        if (own := self.reading.number(self.gear, f"{CUSTOM}thinning", "mm")) is not None:
            return own
        shifts = [shift - self._feed(stock) for shift in self._given(self.settings, GENERATED_SHIFT)]
        amounts = [2 * self.module * math.tan(self.angle) * (profile_shift - shift) for shift in shifts]
        small = 1e-9 * abs(self.module)
        # A cutter that leaves the teeth thicker is roughing them, and says nothing of the finished flank.
        if len(amounts) != 2 or min(amounts) < -small:
            for settings in self.settings:
                self.reading.forget(settings, GENERATED_SHIFT)
            return 0.0
        if max(amounts) - min(amounts) > small:
            warn("rexs_assumed", f"The file thins the {self.name}'s flanks unequally. Its tooth thickness is kept.")
        return sum(amounts) / 2 if max(amounts) > small else 0.0

    def _of_tool(self) -> dict[str, float | None]:
        depth = self._in_modules("dedendum", "addendum_coefficient_reference_profile", "addendum_reference_profile")
        rack = {
            "dedendum": depth,
            "tip_radius": self._in_modules(
                "tip_radius",
                "tip_radius_factor tip_corner_radius_factor_reference_profile",
                "tip_radius tip_corner_radius_reference_profile",
            ),
        }
        protuberance = self._in_modules("protuberance", "protuberance_amount_factor", "protuberance_amount")
        if not protuberance:
            return rack
        rack["protuberance"] = amount = rounded(protuberance * self.module)
        angles = self._given(self.tools, "protuberance_angle", "deg")
        rack["protuberance_angle"] = self._one("protuberance_angle", angles) or None
        stock = self._one("grinding_stock", self._given(self.settings, "machining_allowance", "mm"))
        if stock and depth and stock <= amount:
            rack |= {"grinding_stock": stock, "dedendum": depth - self._feed(stock)}
        elif stock:
            for settings in self.settings:
                self.reading.forget(settings, "machining_allowance")
        return rack

    def _feed(self, stock: float) -> float:
        """Zero where the module or the angle is one that the workflow will refuse."""
        return stock_feed(stock, self.module, self.angle) if self.module > 0.01 and 0.01 < self.angle < 1 else 0.0

    def _steps(self, role: str) -> list[Component]:
        """The tools or the settings, if each flank has one: of several steps, any might form the root."""
        found = [self.reading.related("manufacturing_step", "workpiece", flank, role) for flank in self.flanks]
        return [parts[0] for parts in found] if all(len(parts) == 1 for parts in found) else []

    def _given(self, components: list[Component], names: str, unit: str = "none") -> list[float]:
        """`names` are those of one attribute in several versions, with spaces between them."""
        values = [self.reading.number(component, name, unit) for component in components for name in names.split()]
        return [value for value in values if value is not None]

    def _in_modules(self, key: str, factors: str, lengths: str) -> float | None:
        values = self._given(self.tools, factors)
        if not values and self.module > 0.01:
            values = [length / self.module for length in self._given(self.tools, lengths, "mm")]
        return self._one(key, values)

    def _one(self, key: str, values: list[float]) -> float | None:
        if values and max(values) - min(values) > 1e-6:
            warn(
                "rexs_assumed",
                f"The {self.name}'s rack {key} is from {min(values):g} to {max(values):g} in the file. "
                f"Both flanks get {values[0]:g}.",
            )
        return values[0] if values else None
