"""`checks`: the finite elements beside the closed-form models."""

from collections.abc import Sequence
from dataclasses import asdict
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from pitchline.analytics.contact.losses import loss_factor
from pitchline.analytics.cross_checks import Check, Comparison
from pitchline.analytics.tooth.root_stress import outer_single_contact
from pitchline.fem.contact.face import on_flank
from pitchline.geometry import GearPair, PerGear
from pitchline.geometry.idealisation import Kind
from pitchline.pipeline.report.blocks.content import Block, Cell, Measure, Section, Table, Text
from pitchline.pipeline.solving.analysis import Analysis, Columns, NoOptions, Outcome
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.workflow.inputs import LOADED_PAIR

if TYPE_CHECKING:
    from pitchline.fem.compliance.store import ComplianceStore, Tabulator
    from pitchline.fem.meshing.resolution import MeshLevel


Checks = tuple[Check, ...]


@lru_cache(maxsize=8)
def _gear_checks(
    pair: GearPair, torque: float, kind: Kind, mesh: "MeshLevel", tables: "Tabulator | ComplianceStore"
) -> Checks:
    """Those of the unmodified pair, which its variants share."""
    from pitchline.fem import ContactModel
    from pitchline.fem.contact.relief_sizing import tip_overlap

    model = ContactModel(pair, kind, mesh, tables)
    compare = Comparison(pair, torque, kind == "plane_stress")
    if compare.helical:
        cycle = model.solve(torque, 24)
        roots = (compare.helical_root_stress(side, stress.max()) for side, stress in enumerate(cycle.root_stress))
        return (compare.mesh_stiffness(cycle.transmission_error.mean()), *roots)
    alone = model.solve_one_pair(torque, [*outer_single_contact(pair), compare.middle])
    return (
        *compare.pair_stiffness(alone.transmission_error[2]),
        *compare.spur_root_stress(PerGear(alone.root_stress.pinion[0], alone.root_stress.wheel[1])),
        *(compare.tip_relief(side, overlap) for side, overlap in enumerate(tip_overlap(model, torque))),
    )


def _run(case: Case, _: NoOptions) -> Checks:
    model = case.model
    cycle = case.cycle
    compare = Comparison(case.pair, case.torque, model.kind == "plane_stress")
    path = cycle.path_position
    shares = cycle.along_path(cycle.load_share)
    position = compare.pressure_position(float(np.interp(compare.middle, path, shares)))
    # Each strip passes that point at its own time; the mean over the face is what the formulas give.
    pressure = on_flank(cycle, cycle.pressure, np.array([position])).mean()
    checks = [
        *_gear_checks(case.pair.unmodified, case.torque, model.kind, model.mesh, model.tabulator),
        compare.pressure(position, float(pressure), float(np.interp(position, path, shares))),
        compare.loss_factor(loss_factor(cycle.force, cycle.sliding, case.torque)),
    ]
    if model.kind == "solid":
        checks.append(compare.face_load(case.result("static").face.face_load_factor))
    return tuple(checks)


def _table(caption: str, checks: Sequence[tuple[str, Check]], named: bool) -> Table:
    rows: list[list[Cell]] = [
        [
            f"{name}: {check.quantity}" if named else check.quantity,
            check.model,
            Measure(check.fe, check.unit),
            Measure(check.closed_form, check.unit),
            Measure(round(100 * check.deviation, 1), "%", 2, signed=True),
            f"±{check.band:.0%}".replace("%", "\N{NO-BREAK SPACE}%"),
            f"{'In band' if check.within else 'Out of band'}. {check.note}",
        ]
        for name, check in checks
    ]
    columns = ["Quantity", "Model", "Finite elements", "Closed form", "Deviation", "Band", "Verdict"]
    return Table(caption, columns, rows, [row for row, (_, check) in enumerate(checks) if not check.within])


def _section(outcomes: Sequence[Outcome[Checks]]) -> Section:
    shared = [check for check in outcomes[0].result if all(check in other.result for other in outcomes)]
    own = [(outcome.name, check) for outcome in outcomes for check in outcome.result if check not in shared]
    blocks: list[Block] = [
        Text(
            "Each closed form is compared under its own conditions: unmodified flanks for stiffness, root stress "
            "and relief; for spur gears one pair carrying the whole load; and the hub's wind-up changed to that "
            "of the bore which the formula assumes. The band is the deviation that ordinary steel gears stay within."
        )
    ]
    if shared:
        blocks.append(_table("All variants" if own else "Checks", [("", check) for check in shared], named=False))
    if own:
        blocks.append(_table("By variant", own, named=True))
    every = [("", check) for check in shared] + own
    outside = dict.fromkeys(f"{c.quantity} ({name})" if name else c.quantity for name, c in every if not c.within)
    agreeing = sum(check.within for _, check in every)
    finding = Text("The closed-form models agree within their normal bands in {} of {} checks.", agreeing, len(every))
    if outside:
        finding = Text("{} The cross-checks give the likely reason for the rest: {}.", finding, "; ".join(outside))
    unconfirmed = (
        "Kuang and Yang's coefficients, Dolan and Broghamer's factor and the Marković–Vrcan estimate are recalled "
        "or reconstructed, and are not confirmed against their sources. They serve only as cross-checks."
    )
    return Section("Cross-checks", blocks, [finding], [unconfirmed])


def _tables(checks: Checks) -> dict[str, Columns]:
    rows = [asdict(check) for check in checks]
    return {"checks": {key: [row[key] for row in rows] for key in rows[0]}}


ANALYSIS = Analysis(NoOptions, lambda _: LOADED_PAIR, _run, _section, tables=_tables)
