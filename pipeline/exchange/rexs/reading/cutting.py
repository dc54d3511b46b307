"""How a REXS gear is cut: its own rack, and the thickness of its teeth."""

import math
from dataclasses import dataclass
from typing import Any

from pitchline.geometry import DesignError
from pitchline.geometry.inspection.allowances import din_3967_allowances
from pitchline.pipeline.exchange.rexs.file import Component
from pitchline.pipeline.exchange.rexs.terms import CUSTOM, GENERATED_SHIFT, rounded, stock_feed

from .ring import shaped_depth, shaper_keys
from .values import Reading, assumed, given, left_out

_TOOLS = ("rack_shaped_tool", "cutter_wheel_tool")
_SERIES = "tooth_thickness_deviation_tolerance_series_din_3967_1978 din_3967_deviation_tolerance_series"
_SMALL = 1e-7
"""Of a shift."""


@dataclass(frozen=True)
class Blank:
    """What the cutting depends on. The workflow's own checks have not seen these values yet."""

    name: str
    gear: Component
    flanks: list[Component]
    module: float
    angle: float
    helix: float
    """Both in radians."""
    teeth: float
    """Negative for a ring, and so is its `diameter`."""

    @property
    def is_ring(self) -> bool:
        return self.teeth < 0

    @property
    def sign(self) -> int:
        return -1 if self.is_ring else 1

    @property
    def diameter(self) -> float:
        return self.teeth * self.module / math.cos(self.helix)

    @property
    def is_sound(self) -> bool:
        return self.module > 0.01 and 0.01 < self.angle < 1 and self.teeth != 0 and abs(self.helix) < math.pi / 2

    @property
    def per_shift(self) -> float:
        """The tooth thickness in mm that a shift of one gives."""
        return 2 * self.module * math.tan(self.angle)

    def feed(self, stock: float) -> float:
        return stock_feed(stock, self.module, self.angle)


@dataclass(frozen=True)
class _Step:
    tool: Component | None
    stock: float
    """mm that the tool leaves on each flank by standing back."""
    shifts: tuple[float, ...]
    """At which it runs, the highest first: one, two limits, or none."""


def _steps(reading: Reading, blank: Blank, flank: Component | None) -> list[_Step]:
    """In their order. Up to version 1.2 the tools hang on the gear, and the first one's settings on the flank."""
    links = (
        [relation.roles for relation in reading.relations("manufacturing_step", "workpiece", flank)] if flank else []
    )
    found = [(roles.get("tool"), roles.get("manufacturing_settings")) for roles in links]
    if not found:
        tools = reading.related("ordered_reference", "origin", blank.gear, "referenced")
        tools = [tool for tool in tools if tool.type.endswith("_tool")]
        found = [(tools[0] if tools else None, flank), *((tool, None) for tool in tools[1:])]
    steps = []
    for tool, settings in found[:10]:
        plain, upper, lower = (
            reading.number(settings, GENERATED_SHIFT + end) for end in ("", "_upper_deviation", "_lower_deviation")
        )
        limits = {shift for shift in (plain if upper is None else upper, lower) if shift is not None}
        # A tool that is thinner than the rack leaves so much without standing back.
        thinner = reading.number(tool, "machining_allowance_din_3972 machining_allowance_din_3972_1952", "mm") or 0.0
        stock = reading.number(settings, "machining_allowance", "mm") or thinner
        reading.use(settings or blank.gear, "machining_allowance_tolerance")
        steps.append(_Step(tool, stock - thinner, tuple(sorted(limits, reverse=True))))
    return steps


def shift_hint(reading: Reading, blank: Blank) -> float | None:
    """Roughly its shift, from its tip diameter or from where its last cutter runs."""
    if not blank.is_sound:
        return None
    if tip := tip_diameter(reading, blank, quiet=True):
        addendum = reading.first(blank.flanks, "addendum_coefficient_basic_profile") or 1.0
        return (blank.sign * tip - blank.diameter) / (2 * blank.module) - addendum
    last = _steps(reading, blank, next(iter(blank.flanks), None))[-1]
    return last.shifts[0] - blank.feed(last.stock) if last.shifts else None


def tip_diameter(reading: Reading, blank: Blank, quiet: bool = False) -> float | None:
    """Above zero, for a ring too."""
    tip = reading.number(blank.gear, "tip_diameter", "mm")
    limits = [reading.number(blank.gear, f"{end}_tip_diameter", "mm") or 0.0 for end in ("minimum", "maximum")]
    addendum = reading.number(blank.gear, "addendum_basic_profile", "mm")
    if not tip and all(limits):
        tip = sum(limits) / 2
    elif not tip and addendum:
        tip = blank.diameter + 2 * addendum
    tip = abs(tip or 0.0) if blank.is_ring else tip
    if tip and blank.is_sound and blank.sign * tip < blank.diameter - 3 * blank.module:
        if not quiet:
            assumed(f"The {blank.name}'s tip diameter of {tip:g} mm is inside its root, so it is taken as not given.")
        return None
    return rounded(tip) if tip else None


def cutting_keys(reading: Reading, blank: Blank, shift: float) -> dict[str, Any]:
    """The gear's `rack` and `thickness_allowance`, and a ring's `cutter`."""
    if not blank.is_sound:
        return {}
    by_flank = [_steps(reading, blank, flank) for flank in blank.flanks] or [_steps(reading, blank, None)]
    allowance, limits = _allowance(reading, blank, shift, by_flank)
    finished = shift + limits[0] / blank.per_shift
    rack: dict[str, Any] = {"addendum": reading.first(blank.flanks, "addendum_coefficient_basic_profile")}
    is_cut, cutter = not reading.name_in(blank.gear, f"{CUSTOM}root_fillet_radius"), None
    if is_cut and blank.is_ring:
        cutter, shaped = _shaped(reading, blank, by_flank[0], finished)
        rack = _completed(reading, blank, rack | shaped, finished)
    elif is_cut:
        racks = [_rack(reading, blank, steps, finished) for steps in by_flank]
        rack |= racks[0] or racks[-1]
        if racks[0] and racks[-1] and racks[0] != racks[-1]:
            left_out(f"The {blank.name}'s two flanks are cut by different tools. Both get the loaded one's root.")
        rack = _completed(reading, blank, rack, finished)
    if rack["addendum"] is None and not tip_diameter(reading, blank, quiet=True):
        assumed(f"The file gives no tip diameter for the {blank.name}, so it has the usual addendum of one module.")
    return given({"rack": given(rack) or None, "cutter": cutter, "thickness_allowance": allowance})


def _allowance(
    reading: Reading, blank: Blank, shift: float, by_flank: list[list[_Step]]
) -> tuple[object, tuple[float, ...]]:
    """The value of the workflow's key, and its limits in mm with the upper first."""
    gear = blank.gear
    own = reading.number(gear, f"{CUSTOM}thinning", "mm")
    drawn = [reading.number(gear, f"chordal_tooth_thickness_{end}_deviation", "mm") for end in ("upper", "lower")]
    code = reading.word(gear, _SERIES)
    finished = reading.first(blank.flanks, "addendum_modification_coefficient_after_finishing")
    cut = _as_cut(blank, shift, [steps[-1] for steps in by_flank])
    if own is not None:
        limits: tuple[float, ...] = (-own,)
    elif cut and not by_flank[0][-1].stock and not (len(cut) == 1 and (code or all(drawn))):
        limits = cut
    elif any(drawn) and all((value or 0.0) <= 0 for value in drawn):
        limits = tuple(sorted({value or 0.0 for value in drawn}, reverse=True))
    elif code and (of_code := _limits_of_code(blank, code)):
        return code, of_code
    elif finished is not None and finished < shift - _SMALL:
        limits = ((finished - shift) * blank.per_shift,)
    else:
        limits = cut or (0.0,)
    limits = tuple(map(rounded, limits))
    return (list(limits) if len(limits) > 1 else limits[0] or None), limits


def _limits_of_code(blank: Blank, code: str) -> tuple[float, float] | None:
    try:
        return din_3967_allowances(code, abs(blank.diameter))
    except DesignError:
        left_out(f"The {blank.name}'s tooth thickness series {code[:20]!r} is not one of DIN 3967, and is left out.")
        return None


def _as_cut(blank: Blank, shift: float, last_steps: list[_Step]) -> tuple[float, ...]:
    """The allowances that each flank's last tool gives, less any stock that it leaves."""
    cuts = [[own - blank.feed(step.stock) - shift for own in step.shifts] for step in last_steps]
    # A cutter that leaves the teeth thicker is roughing them, and says nothing of the finished flank.
    if not all(cuts) or len(cuts[0]) != len(cuts[-1]) or max(map(max, cuts)) > _SMALL:
        return ()
    if abs(cuts[0][0] - cuts[-1][0]) > _SMALL:
        assumed(f"The file thins the {blank.name}'s flanks unequally. Its tooth thickness is kept.")
    means = [(first + last) / 2 for first, last in zip(cuts[0], cuts[-1], strict=True)]
    return tuple(mean * blank.per_shift if mean < -_SMALL else 0.0 for mean in means)


def _in_modules(reading: Reading, blank: Blank, tool: Component, factor: str, length: str) -> float | None:
    value, size = reading.number(tool, factor), reading.number(tool, length, "mm")
    return size / blank.module if value is None and size is not None else value


def _addendum(reading: Reading, blank: Blank, tool: Component) -> float | None:
    return _in_modules(reading, blank, tool, "addendum_coefficient_reference_profile", "addendum_reference_profile")


def _tip_radius(reading: Reading, blank: Blank, tool: Component) -> float | None:
    factor = "tip_radius_factor tip_corner_radius_factor_reference_profile"
    return _in_modules(reading, blank, tool, factor, "tip_radius tip_corner_radius_reference_profile")


def _shaped(
    reading: Reading, blank: Blank, steps: list[_Step], finished: float
) -> tuple[dict[str, float] | None, dict[str, float]]:
    """A ring's `cutter` and its `rack`, from the longest tool. A stated root diameter comes before the tool's depth."""
    tools = [step.tool for step in steps if step.tool and step.tool.type in _TOOLS]
    if not tools:
        return None, {}
    tool = max(tools, key=lambda each: _addendum(reading, blank, each) or 0.0)
    cutter, depth = shaper_keys(reading, tool), _addendum(reading, blank, tool)
    if cutter is None:
        assumed(f"The file gives no teeth for the {blank.name}'s shaper, so a usual one is assumed.")
    if _in_modules(reading, blank, tool, "protuberance_amount_factor", "protuberance_amount"):
        left_out(f"The protuberance of the {blank.name}'s shaper is left out.")
    if reading.number(blank.gear, "root_diameter", "mm"):
        depth = None
    elif cutter and depth:
        depth = round(shaped_depth(cutter, depth, blank.teeth, finished, blank.angle, blank.helix), 9)
    return cutter, given({"dedendum": depth or None, "tip_radius": _tip_radius(reading, blank, tool)})


def _rack(reading: Reading, blank: Blank, steps: list[_Step], finished: float) -> dict[str, float]:
    """That of the tool which reaches deepest, and so forms the root. `finished` is the shift of the finished flank."""
    deepest: tuple[float, float, Component] | None = None
    for step in steps:
        if step.tool is None or step.tool.type not in _TOOLS:
            continue
        depth = _addendum(reading, blank, step.tool)
        back = blank.feed(step.stock)
        if step.shifts and abs(step.shifts[0] - finished - back) > 1e-6:
            back = max(step.shifts[0] - finished, 0.0)
        if depth and (deepest is None or depth - back >= deepest[0] - _SMALL):
            deepest = depth - back, back, step.tool
    if deepest is None:
        return {}
    dedendum, back, tool = deepest
    radius = _tip_radius(reading, blank, tool)
    stock = back * blank.module * math.sin(blank.angle)
    rack = given({"dedendum": dedendum, "tip_radius": radius}) | _protuberance(reading, blank, tool, stock, radius)
    _warn_of_tool(reading, blank, tool, finished + back)
    return {key: rounded(round(value, 11)) for key, value in rack.items()}


def _protuberance(
    reading: Reading, blank: Blank, tool: Component, stock: float, radius: float | None
) -> dict[str, float]:
    amount = _in_modules(reading, blank, tool, "protuberance_amount_factor", "protuberance_amount") or 0.0
    height = _in_modules(reading, blank, tool, "protuberance_height_factor", "protuberance_height")
    angle = reading.number(tool, "protuberance_angle", "deg")
    length = amount * blank.module
    if stock > length + 1e-4:
        left_out(
            f"The {blank.name}'s cutter leaves {stock:.3g} mm of stock, with a protuberance of {length:.3g} mm. "
            "Grinding leaves a notch in such a fillet, which is left out: the root stress may be higher."
        )
    if amount <= 0:
        return {}
    if not angle and height:
        angle = _angle_at_height(amount, height, radius or 0.0, blank.angle)
    if not angle:
        assumed(f"The file gives no angle for the {blank.name}'s protuberance, so half the pressure angle is assumed.")
    return given(
        {"protuberance": length, "protuberance_angle": angle or None, "grinding_stock": min(stock, length) or None}
    )


def _angle_at_height(amount: float, height: float, radius: float, pressure_angle: float) -> float | None:
    """In degrees: that of a protuberance whose flank meets the main one so high above the tool's tip."""

    def too_high(angle: float) -> bool:
        between = pressure_angle - angle
        straight = (amount - radius * (1 - math.cos(between))) * math.cos(angle) / math.sin(between)
        return radius * (1 - math.sin(angle)) + straight > height

    low, high = math.radians(1), pressure_angle - 1e-6
    if low >= high or too_high(low):
        return None
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (low, middle) if too_high(middle) else (middle, high)
    return round(math.degrees(low), 6)


def _warn_of_tool(reading: Reading, blank: Blank, tool: Component, shift: float) -> None:
    """`shift` is that at which it runs."""
    name = blank.name
    if tool.type == "cutter_wheel_tool":
        left_out(f"The {name} is cut by a shaper. It gets a rack's fillet, of the same depth and tip radius.")
    module, angle = reading.number(tool, "normal_module", "mm"), reading.number(tool, "normal_pressure_angle", "deg")
    ratios = (module or blank.module) / blank.module, (math.radians(angle) if angle else blank.angle) / blank.angle
    if any(abs(ratio - 1) > 1e-4 for ratio in ratios):
        left_out(
            f"The {name}'s cutter has another module or pressure angle. It gets the fillet of one that has the gear's."
        )
    if reading.number(tool, "tooth_thickness", "mm"):
        left_out(f"The tooth thickness of the {name}'s cutter is left out. Check the root diameter.")
    depth = _in_modules(reading, blank, tool, "dedendum_coefficient_reference_profile", "dedendum_reference_profile")
    tip = tip_diameter(reading, blank, quiet=True)
    if tip is None and depth and depth < (reading.first(blank.flanks, "addendum_coefficient_basic_profile") or 1.0):
        topped = blank.diameter + 2 * blank.module * (depth + shift)
        left_out(f"The {name}'s cutter also cuts its tip, at about {topped:.3f} mm. Give that tip_diameter.")
    stated = reading.name_in(blank.gear, "tip_form_diameter") or reading.first(blank.flanks, "tooth_tip_chamfer", "mm")
    if reading.number(tool, "chamfer_angle", "deg") and not stated:
        left_out(f"The {name}'s cutter can chamfer its tips, and that is left out. Give a tip_chamfer if it does.")


def _completed(reading: Reading, blank: Blank, rack: dict[str, Any], finished: float) -> dict[str, Any]:
    """With no tool, a stated root diameter gives the depth."""
    root = abs(reading.number(blank.gear, "root_diameter", "mm") or 0.0)
    depth = (blank.diameter - blank.sign * root) / (2 * blank.module) + finished
    if "dedendum" not in rack and root and 0.5 < depth < 3:
        rack = rack | {"dedendum": round(depth, 9)}
    if missing := [key for key in ("dedendum", "tip_radius") if key not in rack]:
        assumed(
            f"The file gives no cutter's {' or '.join(missing)} for the {blank.name}, so the usual rack's is assumed. "
            "The root stress depends on it."
        )
    return rack
