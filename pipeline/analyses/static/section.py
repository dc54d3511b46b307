"""The report section of `static`."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from pitchline.analytics.contact.losses import deformation_efficiency_change
from pitchline.fem.contact.cycle import tip_corner_share
from pitchline.geometry import Gear, PerGear
from pitchline.geometry.common import GEAR_NAMES, Array
from pitchline.geometry.cutting.fillet import form
from pitchline.geometry.hub import web_of
from pitchline.geometry.tooth.flank import largest_profile_removal, profile_removal
from pitchline.pipeline.reading.units import UM
from pitchline.pipeline.report.blocks.contact_scenes import body_scene, meshing_scene, open_scene
from pitchline.pipeline.report.blocks.content import (
    MESH_ORDER,
    POSITION,
    Animation,
    Axis,
    Block,
    Cell,
    Measure,
    Picture,
    Plot,
    Section,
    Series,
    Table,
    Text,
    joined,
)
from pitchline.pipeline.solving.analysis import PICTURED, Outcome
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.solving.dimensions import tip_reliefs_um

from .band import band_plot, place_of_peak
from .face import face_blocks
from .result import AlongPath, Static
from .shaft_section import ON_SHAFTS, RIGID_BORES, shaft_blocks, shaft_findings
from .supports import ring_notes, supports_findings, supports_plots

Outcomes = Sequence[Outcome[Static]]


def worst_position(case: Case) -> int:
    """The step of the cycle with the highest root stress."""
    return int(np.maximum(*case.cycle.root_stress).argmax())


def deformation_change(base: Case, other: Case) -> float:
    """In percentage points, from the pinion tip's largest displacement."""
    before, after = (case.result("static").points.pinion["tip"].displacement_um * UM for case in (base, other))
    return 100 * deformation_efficiency_change(after - before, base.pair.pinion.tip_radius, base.speed)


def path_axis(outcomes: Sequence[Outcome[Any]]) -> Axis:
    cycles = [outcome.case.cycle for outcome in outcomes]
    loaded = np.concatenate([cycle.pair_position[cycle.load_share > 0] for cycle in cycles])
    end = max(outcome.case.pair.path.last for outcome in outcomes)
    label = "Mid-face position from A" if outcomes[0].case.pair.overlap_ratio else "Position from A"
    return Axis(label, "base pitches", limits=(min(loaded.min(), 0) - 0.1, max(loaded.max(), end) + 0.1))


def path_marks(case: Case) -> list[tuple[float, str]]:
    points = case.pair.path.points
    names = ["A", "C", "E"]
    # From a contact ratio of 2 on, there is no single contact for B and D to bound.
    if case.pair.contact_ratio < 2:
        # Labels closer than this would overlap.
        names += [name for name in "BD" if min(abs(points[name] - points[other]) for other in "ACE") > 0.06]
    return [(points[name], name) for name in sorted(names)]


def section(outcomes: Outcomes) -> Section:
    blocks = [*_cycle_plots(outcomes), *_path_plots(outcomes), *face_blocks(outcomes, PICTURED)]
    blocks += [*shaft_blocks(outcomes), *supports_plots(outcomes)]
    cycles = {outcome.name: outcome.case.cycle for outcome in outcomes[:PICTURED]}
    blocks.append(Animation("The mesh cycle", cycles, _ANIMATION_NOTE))
    blocks += [Text(_PICTURE_NOTE), *_pictures(outcomes[:PICTURED]), _points_table(outcomes)]
    kinds = (_KINDS[outcome.case.model.kind].format(outcome.case.model.mesh) for outcome in outcomes)
    floating = [_FLOATING] if any(outcome.case.pair.pinion.helices == 2 for outcome in outcomes) else []
    supports = ON_SHAFTS if any(outcome.result.shafts for outcome in outcomes) else RIGID_BORES
    if outcomes[0].case.variant.mesh:
        supports = _IN_STAGE
    findings = [*_findings(outcomes), *shaft_findings(outcomes), *supports_findings(outcomes[:PICTURED])]
    return Section(
        "Loaded contact", blocks, findings, [*kinds, *floating, supports, *ring_notes(outcomes), *_ASSUMPTIONS]
    )


def _findings(outcomes: Outcomes) -> Iterator[Text]:
    base, *others = outcomes

    def figures(result: Static) -> tuple[Measure, Measure, Measure]:
        return (
            Measure(max(result.peak_contact_pressure_mpa, result.peak_edge_pressure_mpa), "MPa", 3),
            Measure(result.te_peak_to_peak_um, "µm", 3),
            Measure(max(result.peak_root_stress_mpa), "MPa", 3),
        )

    def change(before: Measure, after: Measure) -> Text:
        percent = 100 * ((after.value or 0) / before.value - 1) if before.value else 0
        if abs(percent) < 0.5:
            return Text("stays at {}", after)
        verb = "rises" if percent > 0 else "falls"
        return Text("{} by {}\N{NO-BREAK SPACE}% to {}", verb, f"{abs(percent):.0f}", after)

    pressure, *rest = figures(base.result)
    yield Text(
        "{}: the contact pressure peaks at {} {}, transmission error is {} peak to peak, and root stress {}. {}",
        base.name,
        pressure,
        place_of_peak(base),
        *rest,
        _edge_remarks(base),
    )
    for other in others[: PICTURED - 1]:
        of_pressure, *changes = map(change, figures(base.result), figures(other.result))
        template = "{}: the pressure {} {}, transmission error {}, and root stress {}. {}"
        yield Text(template, other.name, of_pressure, place_of_peak(other), *changes, _edge_remarks(other))
    if len(others) > 1:
        best = min(outcomes, key=lambda outcome: outcome.result.te_peak_to_peak_um)
        yield Text("At its design torque, {} runs with the least transmission error.", best.name)
    for outcome in outcomes[:PICTURED]:
        if names := outcome.case.auto_relief:
            amounts = tip_reliefs_um(outcome.case.pair)
            sized = Text("{}: the tip relief is sized to {}.", outcome.name, _amounts(amounts, names))
            if estimate := outcome.result.tip_relief_estimate_um:
                sized = Text("{} Marković and Vrcan's estimate is {}.", sized, _amounts(estimate, names))
            yield sized


def _amounts(amounts: PerGear[float], names: Sequence[str]) -> Text:
    parts = [Text("{} on the {}", Measure(getattr(amounts, name), "µm", 3), name) for name in names]
    if len(names) == 2 and abs(amounts.pinion - amounts.wheel) < 0.01 * amounts.pinion:
        return Text("{}", Measure(max(amounts), "µm", 3))
    return joined(" and ", parts)


def _edge_remarks(outcome: Outcome[Static]) -> Text:
    share = tip_corner_share(outcome.case.cycle)
    if share >= 0.005:
        tips = Text("The tips carry up to {}\N{NO-BREAK SPACE}% of the load.", f"{100 * share:.0f}")
    elif share > 0:
        tips = Text("The tips carry under 1\N{NO-BREAK SPACE}% of the load.")
    else:
        tips = Text("The tips stay unloaded.")
    if outcome.case.coasting:
        tips = Text("{} The load is on the coast flanks, so the teeth pass from E to A.", tips)
    if face := outcome.result.face:
        return Text("{} KHβ is {}.", tips, Measure(face.face_load_factor, "", 3))
    return tips


def _cycle_plots(outcomes: Outcomes) -> Iterator[Plot]:
    def curves(values: Callable[[Case], Array]) -> list[Series]:
        """Closed at the end of the cycle."""
        return [
            Series(o.name, np.append(o.case.cycle.position, 1), np.append(values(o.case), values(o.case)[0]), o.colour)
            for o in outcomes
        ]

    errors = curves(lambda case: case.cycle.transmission_error / UM)
    note = "The wheel's lag along the line of action. A flat curve is a quiet gear."
    if any(outcome.result.shafts for outcome in outcomes):
        note += " On a shaft it is measured where the torque enters."
    yield Plot("Transmission error", POSITION, Axis("Lag", "µm"), errors, note=note)
    bars = [
        Series(o.name, np.arange(1, len(o.result.te_harmonics_um) + 1), o.result.te_harmonics_um, o.colour, "bars")
        for o in outcomes
    ]
    yield Plot("Harmonics of the transmission error", MESH_ORDER, Axis("Amplitude", "µm"), bars)
    stiffness = curves(lambda case: case.cycle.mesh_stiffness * UM)
    note = "The force along the line of action over the deflection that it causes, from bore to bore."
    yield Plot("Mesh stiffness", POSITION, Axis("Stiffness", "N/µm", from_zero=True), stiffness, note=note)


def _path_plots(outcomes: Outcomes) -> Iterator[Plot]:
    position = path_axis(outcomes)
    marks = path_marks(outcomes[0].case)

    def curves(values: Callable[[AlongPath], Array], style: Any = "line", legend: bool = True) -> list[Series]:
        return [
            Series(o.name, o.result.path.position, values(o.result.path), o.colour, style, legend) for o in outcomes
        ]

    shares = curves(lambda path: 100 * path.load_share)
    outside = "on the ends of the face" if outcomes[0].case.pair.overlap_ratio else "on a tip"
    note = f"A to E is the theoretical path. Load outside it is {outside}."
    yield Plot("Load on one tooth pair", position, Axis("Share of the torque", "%"), shares, marks, note=note)
    pressures = curves(lambda path: np.where(path.edge_contact, np.nan, path.contact_pressure_mpa))
    note = "The peak across the band of contact, for the real profile."
    if any(outcome.result.path.edge_contact.any() for outcome in outcomes):
        pressures += curves(lambda path: np.maximum(path.edge_pressure_mpa, path.contact_pressure_mpa), "dotted", False)
        note += " Dotted: at a sharp edge, which has no finite peak, the mean over a hundredth of a module."
    yield Plot("Contact pressure", position, Axis("Pressure", "MPa"), pressures, marks, note=note)
    yield band_plot(outcomes[:PICTURED])
    roots = curves(lambda path: path.root_stress_mpa.pinion)
    roots += curves(lambda path: path.root_stress_mpa.wheel, "dashed", legend=False)
    note = "The largest principal stress in the loaded fillet. Solid: pinion. Dashed: wheel."
    yield Plot("Root stress", position, Axis("Stress", "MPa"), roots, marks, note=note)
    profiles = [series for outcome in outcomes for series in _profiles(outcome)]
    if profiles:
        note = "Solid: pinion. Dashed: wheel."
        yield Plot("Profile modifications", position, Axis("Material removed", "µm"), profiles, marks, note=note)


def _profiles(outcome: Outcome[Static]) -> Iterator[Series]:
    pair = outcome.case.pair
    if not any(map(largest_profile_removal, pair.gears)):
        return
    position = np.linspace(pair.path.first, pair.path.last, 201)

    def removal(gear: Gear, roll: Array) -> Array:
        return profile_removal(gear, np.maximum(gear.radius_at(roll), form(gear).radius)) / UM

    rolls = pair.path.curvature_radii(position)
    yield Series(outcome.name, position, removal(pair.pinion, rolls.pinion), outcome.colour)
    yield Series(outcome.name, position, removal(pair.wheel, rolls.wheel), outcome.colour, "dashed", legend=False)


def _pictures(outcomes: Outcomes) -> Iterator[Block]:
    top = 1.1 * max(max(outcome.result.peak_root_stress_mpa) for outcome in outcomes)
    for outcome in outcomes:
        cycle = outcome.case.cycle
        index = worst_position(outcome.case)
        note = f"Position {cycle.position[index]:.3g}, at the highest root stress. The pinion is below."
        yield Picture(f"Teeth in mesh: {outcome.name}", partial(meshing_scene, cycle, index, top), note)
        if cycle.model.kind == "solid":
            note = "The same moment with the wheel taken away: the lines of contact show on the flanks."
            yield Picture(f"The pinion's teeth: {outcome.name}", partial(open_scene, cycle, index, top), note)
        for side, (name, gear) in enumerate(zip(GEAR_NAMES, cycle.model.pair.gears, strict=True)):
            if web_of(gear):
                yield Picture(
                    f"The {name}'s body: {outcome.name}", partial(body_scene, cycle, index, top, side), _BODY_NOTE
                )


def _points_table(outcomes: Outcomes) -> Table:
    rows: list[list[Cell | float]] = [
        [f"{outcome.name}: {gear}, {point}", peaks.displacement_um, peaks.von_mises_mpa, peaks.strain]
        for outcome in outcomes
        for gear, points in zip(GEAR_NAMES, outcome.result.points, strict=True)
        for point, peaks in points.items()
    ]
    columns: list[Axis | str] = [
        "Point",
        Axis("Displacement from the bore", "µm", 3),
        Axis("Von Mises stress", "MPa", 3),
        Axis("Strain", digits=3),
    ]
    return Table("Peaks at tip, pitch and root", columns, rows, folded=True)


_ANIMATION_NOTE = (
    "The section at mid-face; the pinion is below. Each bar is a pair's load along its normal. It is orange "
    "where contact reaches a sharp edge."
)
_PICTURE_NOTE = (
    "The pictures share one colour scale, which ends just above the root stress. The load is drawn concentrated, "
    "so read contact pressure from the plots and not from the dark spot under it. A tip rounding is not in the mesh."
)
_KINDS = {
    "plane_strain": "Plane strain, {} mesh: the load is even across a wide face.",
    "plane_stress": "Plane stress, {} mesh: the load is even across a thin face, the contact included.",
    "solid": "Solid model, {} mesh: the end faces are free, and a gear without a body is a full disc.",
}
_IN_STAGE = "The gears are linear elastic. A mesh's own transmission error leaves out the planet's bearing."
_FLOATING = "The double helical pinion floats freely along its axis, so that both helices carry the same axial force."
_ASSUMPTIONS = (
    "Contact is static and frictionless, on one side of the teeth only. All teeth are alike.",
    "The tip and pitch points lie on the tooth's centre line, a quarter module under the tip and on the reference "
    "circle. The root point is the loaded fillet's 30° tangent, or a ring's 60° one. Strain is von Mises stress over "
    "the modulus.",
)
_BODY_NOTE = (
    "The slice under the teeth in mesh. Stress in the web's sharp corners depends on the mesh, and is not rated."
)
