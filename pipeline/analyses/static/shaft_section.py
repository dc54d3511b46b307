"""The shafts' part of the report."""

from collections.abc import Iterator, Sequence

import numpy as np

from pitchline.geometry import Bearing
from pitchline.geometry.common import GEAR_NAMES
from pitchline.geometry.tooth.flank import lead_removal
from pitchline.pipeline.reading.units import UM
from pitchline.pipeline.report.blocks.content import Axis, Block, Cell, Measure, Plot, Series, Table, Text, joined
from pitchline.pipeline.report.blocks.shaft_drawing import ALONG_SHAFT, shaft_drawing
from pitchline.pipeline.solving.analysis import PICTURED, Outcome

from .face import FACE, open_at_gap
from .result import ShaftResult, Static

Outcomes = Sequence[Outcome[Static]]

_PARTS = ("bending", "twist", "bearings")
RIGID_BORES = "The gears are linear elastic, and rigid where they are held. Shafts, bearings and housing do not yield."
ON_SHAFTS = (
    "The gears and shafts are linear elastic, and the housing is rigid. A shaft carries only this mesh and pure "
    "torque, a fitted gear does not slip on it, and its bearings are free to tilt. A gear without one has a rigid bore."
)


def _shafts(outcomes: Outcomes, name: str) -> list[tuple[Outcome[Static], ShaftResult]]:
    return [(o, shaft) for o in outcomes if o.result.shafts and (shaft := getattr(o.result.shafts, name))]


def _of_webs(outcome: Outcome[Static]) -> float:
    return outcome.result.face.web_misalignment_um if outcome.result.face else 0.0


def shaft_blocks(outcomes: Outcomes) -> list[Block]:
    mounted = [outcome for outcome in outcomes if outcome.result.shafts]
    tilted = [outcome for outcome in outcomes if outcome.result.shafts or _of_webs(outcome)]
    blocks: list[Block] = [_misalignment_table(tilted)] if tilted else []
    if not mounted:
        return blocks
    blocks.append(_bearing_table(mounted))
    for name in GEAR_NAMES:
        blocks += _drawings(_shafts(mounted, name), name)
    return [*blocks, _gap_plot(mounted)]


def shaft_findings(outcomes: Outcomes) -> Iterator[Text]:
    base = outcomes[0]
    if base.result.shafts and base.result.face:
        parts = {
            f"the {name}'s {part}": amount
            for name in GEAR_NAMES
            for _, shaft in _shafts([base], name)
            for part, amount in shaft.misalignment_um.items()
        }
        largest = max(parts, key=lambda part: abs(parts[part]))
        yield Text(
            "{}: the shafts and bearings misalign the mesh by {}. The largest part, {}, is from {}.",
            base.name,
            Measure(base.result.face.misalignment_um, "µm", 3),
            Measure(parts[largest], "µm", 3),
            largest,
        )
    for outcome in outcomes[:PICTURED]:
        if of_webs := _of_webs(outcome):
            yield Text("{}: a rim's tilt on its web misaligns the mesh by {}.", outcome.name, Measure(of_webs, "µm", 3))
        sized = [
            Text("the {}'s {} to {}", name, key.replace("_", " "), Measure(amount / UM, "µm", 3))
            for (name, key), amount in outcome.case.auto_lead.items()
        ]
        if sized:
            yield Text("{}: the design torque sizes {}.", outcome.name, joined(" and ", sized))


def _misalignment_table(outcomes: Outcomes) -> Table:
    names = [name for name in GEAR_NAMES if _shafts(outcomes, name)]
    has_webs = any(map(_of_webs, outcomes))
    rows: list[list[Cell | float]] = []
    for outcome in outcomes:
        shafts = [getattr(outcome.result.shafts, name, None) for name in names]
        parts = [shaft.misalignment_um[part] if shaft else None for shaft in shafts for part in _PARTS]
        pair = outcome.case.pair
        # The slope over each helix that counts as a misalignment over the whole width.
        slopes = sum(gear.helix_slope * pair.overall_width / gear.helix_width for gear in pair.gears)
        amounts = [*parts, *([_of_webs(outcome)] if has_webs else []), pair.misalignment / UM, slopes / UM]
        amounts.append(sum(amount or 0.0 for amount in amounts))
        rows.append([outcome.name, *(amount and round(amount, 2) + 0.0 for amount in amounts)])
    labels = [f"{name.capitalize()}: {part}" for name in names for part in _PARTS]
    labels += ["Webs"] if has_webs else []
    columns = [Axis(label, "µm", 3) for label in (*labels, "Given", "Helix slopes", "Sum")]
    return Table("Misalignment: the gap at the +z end of the face less that at the −z end", ["Variant", *columns], rows)


def _kind(bearing: Bearing) -> str:
    if bearing.balls or bearing.rollers:
        return "balls" if bearing.balls else "rollers"
    return "spring" if bearing.stiffness else "rigid"


def _bearing_table(outcomes: Outcomes) -> Table:
    rows: list[list[Cell | float]] = []
    for outcome in outcomes:
        for name in GEAR_NAMES:
            for _, shaft in _shafts([outcome], name):
                for number, bearing in enumerate(getattr(outcome.case.pair, name).shaft.bearings):
                    figures = (
                        shaft.bearing_position_mm,
                        shaft.bearing_load_n,
                        shaft.bearing_axial_load_n,
                        shaft.bearing_shift_um,
                        shaft.bearing_tilt_mrad,
                    )
                    label = f"{outcome.name}: {name}, {number + 1} ({_kind(bearing)})"
                    stiffness = shaft.bearing_stiffness_n_per_um[number]
                    rows.append([label, *(float(each[number]) for each in figures), stiffness])
    columns: list[Axis | str] = [
        "Bearing",
        Axis("At", "mm"),
        Axis("Radial load", "N"),
        Axis("Thrust along +z", "N"),
        Axis("Radial shift", "µm", 3),
        Axis("Tilt", "mrad", 2),
        Axis("Stiffness", "N/µm", 3),
    ]
    return Table("Bearing loads", columns, rows, folded=len(rows) > 12)


def _drawings(shafts: list[tuple[Outcome[Static], ShaftResult]], name: str) -> Iterator[Block]:
    """A drawing for each shaft that differs, and then the deflection lines of all."""
    if not shafts:
        return
    first_with: dict[object, Outcome[Static]] = {}
    for outcome, _ in shafts[:PICTURED]:
        first_with.setdefault(getattr(outcome.case.cut_pair, name).unmodified, outcome)
    for outcome in first_with.values():
        title = f"The {name}'s shaft" + (f": {outcome.name}" if len(first_with) > 1 else "")
        yield shaft_drawing(title, getattr(outcome.case.cut_pair, name))
    lines = [Series(o.name, shaft.position_mm, shaft.deflection_um, o.colour) for o, shaft in shafts]
    note = "Along the mesh force."
    if any(shaft.deflection_across_um.any() for _, shaft in shafts):
        lines += [Series(o.name, s.position_mm, s.deflection_across_um, o.colour, "dashed", False) for o, s in shafts]
        note = "Solid: along the mesh force. Dashed: square to it, away from the other gear."
    gear = getattr(shafts[0][0].case.pair, name)
    marks = [(bearing.at, str(number)) for number, bearing in enumerate(gear.shaft.bearings, start=1)]
    marks.append((gear.shaft.gear_at, "gear"))
    yield Plot(f"Deflection of the {name}'s shaft", ALONG_SHAFT, Axis("Deflection", "µm"), lines, marks, note=note)


def _gap_plot(outcomes: Outcomes) -> Plot:
    series = []
    for outcome in outcomes:
        model, shafts = outcome.case.model, outcome.case.cycle.shafts
        assert shafts
        pair = model.pair
        removed = sum(lead_removal(gear, model.face - z) for gear, z in zip(pair.gears, pair.mid_faces, strict=True))
        whole = (
            shafts.face_gap + removed + (pair.misalignment + _of_webs(outcome) * UM) * model.face / pair.overall_width
        )
        for gap, is_whole in ((shafts.face_gap, False), (whole, True)):
            # Each helix finds its own contact.
            least = np.where(model.hand > 0, gap[model.hand > 0].min(), gap[model.hand == model.hand[0]].min())
            curve = open_at_gap(outcome, model.face, (gap - least) / UM)
            series.append(Series(outcome.name, *curve, outcome.colour, "line" if is_whole else "dashed", is_whole))
    note = "Dashed: from the shafts and bearings. Solid: with any webs, lead corrections and given misalignment."
    return Plot("Gap across the face under load", FACE, Axis("Gap", "µm", from_zero=True), series, note=note)
