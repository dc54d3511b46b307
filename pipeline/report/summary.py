"""The tables that the terminal and the report share."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence

from pitchline.geometry import EndRelief, Gear, Notice, PerGear, Relief
from pitchline.pipeline.reading.units import NEWTON_METRE, UM
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.solving.dimensions import dimensions
from pitchline.pipeline.solving.headlines import headline_rows
from pitchline.pipeline.solving.solved import Variants

from .blocks.content import Cell, Measure, Table, Text


def grouped_notices(notices: Mapping[str, Iterable[Notice]]) -> list[tuple[str, Notice]]:
    """Each warning once, with the variants that have it: none are named if all do."""
    owners: dict[Notice, list[str]] = {}
    for name, own in notices.items():
        for notice in own:
            owners.setdefault(notice, []).append(name)
    return [("" if len(names) == len(notices) else ", ".join(names), notice) for notice, names in owners.items()]


def headline_table(caption: str, variants: Variants) -> Table:
    baseline = next(iter(variants), "")
    rows = []
    for headline, values in headline_rows(variants):
        row: list[Cell] = [headline.label]
        for name in variants:
            value = Measure(values.get(name), headline.unit, headline.digits)
            if name == baseline or name not in values or not values.get(baseline) or headline.unit == "°C":
                row.append(value)
            elif headline.unit == "%":
                row.append(Text("{} ({})", value, Measure(values[name] - values[baseline], "", 2, signed=True)))
            else:
                row.append(Text("{} ({})", value, percent_change(values[baseline], values[name])))
        rows.append(row)
    return Table(caption, ["", *variants], rows)


def percent_change(before: float, after: float) -> str:
    change = round(100 * (after - before) / abs(before), 1) + 0.0
    sign = "+" if change else ""
    return f"{change:{sign}.1f}\N{NO-BREAK SPACE}%".replace("-", "\N{MINUS SIGN}")


def dimensions_table(cases: Sequence[Case], solved: bool = True) -> Table:
    """Where the gears differ, a cell holds the pinion's value and then the wheel's."""
    columns = [_dimension_cells(case, solved) for case in cases]
    labels = dict.fromkeys(label for column in columns for label in column)
    rows = [[label, *(column.get(label) for column in columns)] for label in labels]
    return Table("Gears and load (pinion / wheel)", ["", *(case.variant.name for case in cases)], rows)


def _both(values: PerGear[Cell]) -> Cell:
    pinion, wheel = values
    if pinion == wheel:
        return pinion
    return Text("{} / {}", *("–" if value is None else value for value in values))


def _dimension_cells(case: Case, solved: bool) -> dict[str, Cell]:
    pair = case.pair if solved else case.drawn_pair
    sizes = dimensions(pair, case.has("module"), case.has("face_width"))

    def lengths(values: PerGear[float], digits: int = 6) -> Cell:
        return _both(values.map(lambda value: Measure(value, "mm", digits)))

    def each(value: Callable[[Gear], Cell]) -> Cell:
        return _both(pair.gears.map(value))

    cells: dict[str, Cell] = {
        "Teeth": Text("{} / {}", pair.pinion.teeth, pair.wheel.teeth),
        "Normal module": Measure(pair.pinion.module, "mm", 6) if case.has("module") else None,
        "Pressure angle": Measure(math.degrees(pair.pinion.pressure_angle), "°", 6),
        "Helix angle": Measure(math.degrees(pair.pinion.helix_angle), "°", 6),
        "Profile shift": each(lambda gear: Measure(gear.profile_shift, "", 6)),
        "Face width": lengths(pair.gears.map(lambda gear: gear.face_width)) if case.has("face_width") else None,
        "Material": each(lambda gear: gear.material.name) if case.has("material") else None,
        "Centre distance": Measure(sizes.centre_distance_mm, "mm", 6),
        "Working pressure angle": Measure(sizes.working_pressure_angle_deg, "°", 5),
        "Backlash": Measure(sizes.backlash_mm, "mm", 3),
        "Contact ratio": Measure(sizes.contact_ratio),
        "Overlap ratio": Measure(sizes.overlap_ratio) if sizes.overlap_ratio else None,
        "Tip diameter": lengths(sizes.tip_diameter_mm),
        "Reference diameter": lengths(sizes.reference_diameter_mm),
        "Form diameter": lengths(sizes.form_diameter_mm),
        "Root diameter": lengths(sizes.root_diameter_mm),
        "Bore": lengths(sizes.bore_mm),
        "Tip thickness": lengths(sizes.tip_thickness_mm, 3),
        "Largest specific sliding": _both(sizes.largest_specific_sliding.map(lambda value: Measure(value, "", 3))),
        "Torque": Measure(case.torque / NEWTON_METRE, "N·m", 6) if case.has("torque") else None,
        "Speed": Measure(case.design.load.speed, "rpm", 6) if case.has("speed") else None,
        "Misalignment": Measure(pair.misalignment / UM, "µm", 3) if pair.misalignment else None,
    }
    cells |= _modification_cells(case, pair.gears, solved)
    cells["Measured deviations"] = _both(PerGear(case.design.pair.pinion.deviations, case.design.pair.wheel.deviations))
    return {label: cell for label, cell in cells.items() if cell is not None}


def _modification_cells(case: Case, gears: PerGear[Gear], solved: bool) -> dict[str, Cell]:
    def reliefs(
        pinion: Relief | EndRelief | None, wheel: Relief | EndRelief | None, unsized: Sequence[str] = ()
    ) -> Cell:
        texts = PerGear(_relief(pinion, "pinion" in unsized), _relief(wheel, "wheel" in unsized))
        if pinion == wheel and len(case.auto_relief) != 1:
            return texts.pinion
        return _both(texts)

    pinion, wheel = gears
    cells = {
        "Tip relief": reliefs(pinion.tip_relief, wheel.tip_relief, unsized=() if solved else case.auto_relief),
        "Root relief": reliefs(pinion.root_relief, wheel.root_relief),
        "End relief": reliefs(pinion.end_relief, wheel.end_relief),
    }
    removals = {
        "Profile crowning": PerGear(pinion.profile_crowning, wheel.profile_crowning),
        "Profile slope": PerGear(pinion.profile_slope, wheel.profile_slope),
        "Crowning": PerGear(pinion.crowning, wheel.crowning),
        "Helix slope": PerGear(pinion.helix_slope, wheel.helix_slope),
    }
    for label, amounts in removals.items():
        if any(amounts):
            cells[label] = _both(amounts.map(lambda amount: Measure(amount / UM, "µm", 3)))
    return cells


def _relief(relief: Relief | EndRelief | None, unsized: bool) -> Cell:
    if relief is None:
        return None
    amount = "auto" if unsized else Measure(relief.amount / UM, "µm", 3)
    if isinstance(relief, EndRelief):
        return Text("{} {} over {}", amount, relief.shape, Measure(relief.length, "mm"))
    return Text("{} {} from {}", amount, relief.shape, Measure(relief.start_diameter, "mm", 5))
