"""`checks`: the finite elements beside a second solver and the closed-form models."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from pitchline.analytics.contact.losses import loss_factor
from pitchline.analytics.cross_checks.comparison import OF_SECTION, Comparison
from pitchline.analytics.cross_checks.verdict import Check
from pitchline.analytics.cross_checks.yardsticks import SECOND_SOLVER
from pitchline.analytics.tooth.root_stress import outer_single_contact
from pitchline.fem.contact.cycle import cycle_steps
from pitchline.fem.contact.face import face_loads, on_flank
from pitchline.geometry import DesignError, GearPair
from pitchline.geometry.hub import web_of
from pitchline.geometry.idealisation import Kind, transverse_section
from pitchline.pipeline.report.blocks.content import Block, Cell, Measure, Section, Table, Text
from pitchline.pipeline.solving.analysis import Analysis, Columns, NoOptions, Outcome, contact_model
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.workflow.inputs import LOADED_PAIR

if TYPE_CHECKING:
    from pitchline.fem import ContactModel
    from pitchline.fem.compliance.store import ComplianceStore, Tabulator
    from pitchline.fem.meshing.resolution import MeshLevel


Checks = tuple[Check, ...]
_LIGHT = 0.1
"""The share of the torque at which an internal pair's loss factor is compared."""


@lru_cache(maxsize=8)
def _gear_checks(
    pair: GearPair, torque: float, kind: Kind, mesh: "MeshLevel", tables: "Tabulator | ComplianceStore"
) -> Checks:
    """Those of the unmodified pair, which its variants share."""
    from pitchline.fem import ContactModel
    from pitchline.fem.contact.sizing.tip_relief import tip_overlap

    model, compare = ContactModel(pair, kind, mesh, tables), Comparison(pair, torque, kind)
    checks: list[Check] = []
    if compare.has_second_solver:
        checks += _second_solver(model, torque)
    else:
        checks += _section_checks(pair, torque, mesh, tables)

    if pair.is_internal:
        # Ohlendorf's teeth are rigid. A ring's hug the pinion's, and under load touch far outside the path.
        cycle = model.solve(_LIGHT * torque, cycle_steps(model))
        return *checks, compare.loss_factor(loss_factor(cycle.force, cycle.sliding, _LIGHT * torque))
    cycle = model.solve(torque, cycle_steps(model))
    if compare.helical:
        checks.append(compare.mesh_stiffness(cycle.transmission_error.mean()))
        checks += [compare.helical_root_stress(side, stress.max()) for side, stress in enumerate(cycle.root_stress)]
        checks.append(compare.helical_pressure(on_flank(cycle, cycle.pressure, np.array([compare.middle])).mean()))
    else:
        alone = model.solve_one_pair(torque, [*outer_single_contact(pair), compare.middle])
        checks += compare.pair_stiffness(alone.transmission_error[2])
        for side, stress in enumerate(alone.root_stress):
            checks += compare.spur_root_stress(side, stress[side])
        checks += [compare.tip_relief(side, overlap) for side, overlap in enumerate(tip_overlap(model, torque))]
    return (*checks, compare.loss_factor(loss_factor(cycle.force, cycle.sliding, torque)))


def _section_checks(pair: GearPair, torque: float, mesh: "MeshLevel", tables: "Tabulator | ComplianceStore") -> Checks:
    from pitchline.fem import ContactModel

    # The section of a very steep helix has a pressure angle that no spur gear may have.
    with suppress(DesignError):
        section = ContactModel(transverse_section(pair), "plane_strain", mesh, tables)
        return tuple(_second_solver(section, torque, of_section=True))
    return ()


def _second_solver(model: "ContactModel", torque: float, of_section: bool = False) -> Iterator[Check]:
    compare = Comparison(model.pair, torque, model.kind)
    alone = model.solve_one_pair(torque, [compare.middle])
    stress = alone.root_stress.map(lambda own: float(own[0]))
    return compare.second_solver(float(alone.transmission_error[0]), stress, of_section)


def _run(case: Case, _: NoOptions) -> Checks:
    from pitchline.fem.solvers.threads import cores_for_each

    with cores_for_each(1, is_large=case.model.pair.overlap_ratio > 0):
        return _checks(case)


def _checks(case: Case) -> Checks:
    model, pair = case.model, case.pair.on_rigid_bores
    discs = _plain_discs(pair)
    if _has_web(case):
        return tuple(replace(check, note=f"{check.note} {_ON_DISCS}".strip()) for check in _disc_checks(discs, case))
    checks = _gear_checks(discs, case.torque, model.kind, model.mesh, model.tabulator)
    if pair.wheel.supports:
        return tuple(replace(check, note=f"{check.note} {_WHOLLY_HELD}".strip()) for check in checks)
    if model.kind != "solid" or pair.is_internal:
        return checks
    shafts, factor = case.cycle.shafts, face_loads(case.cycle).load_factor
    return (*checks, Comparison(pair, case.torque, "solid").face_load(factor, shafts.misalignment if shafts else None))


def _meanwhile(case: Case, _: NoOptions) -> None:
    Comparison(_plain_discs(case.unsized_pair.on_rigid_bores), case.torque, case.models["contact"]).solve_ahead()


def _plain_discs(pair: GearPair) -> GearPair:
    pinion, wheel = pair.unmodified.gears.map(lambda gear: replace(gear, body=None, supports=None))
    return replace(pair.unmodified, pinion=pinion, wheel=wheel)


def _disc_checks(discs: GearPair, case: Case) -> Checks:
    """In the plane where they can be: a solid disc takes long to solve, and would say no more of the web."""
    solving = case.model.mesh, case.model.tabulator
    if not discs.pinion.helix_angle:
        return _gear_checks(discs, case.torque, "plane_strain", *solving)
    return _section_checks(discs, case.torque, *solving) or _gear_checks(discs, case.torque, "solid", *solving)


def _has_web(case: Case) -> bool:
    return any(map(web_of, case.pair.gears))


def _percent(fraction: float, signed: bool = True) -> str:
    if math.isnan(fraction):
        return "–"
    rounded = round(100 * fraction, 1) + 0.0
    text = f"{rounded:+.1f}" if signed and rounded else f"{rounded:.1f}"
    return text.replace("-", "\N{MINUS SIGN}") + "\N{NO-BREAK SPACE}%"


def _verdict(check: Check) -> str:
    if math.isnan(check.deviation):
        return check.note
    return f"{'In band' if check.within else 'Out of band'}. {check.note}"


def _table(caption: str, checks: Sequence[tuple[str, Check]]) -> Table:
    rows: list[list[Cell]] = [
        [
            f"{name}: {check.quantity}" if name else check.quantity,
            check.model,
            Measure(check.fe, check.unit),
            Measure(check.closed_form, check.unit),
            _percent(check.deviation),
            Text("{} ±\N{NO-BREAK SPACE}{}", _percent(check.bias), _percent(check.band, signed=False)),
            _verdict(check),
        ]
        for name, check in checks
    ]
    columns = ["Quantity", "Model", "Finite elements", "That model", "Deviation", "Expected", "Verdict"]
    return Table(caption, columns, rows, [row for row, (_, check) in enumerate(checks) if not check.within])


def _finding(checks: Sequence[Check]) -> Text:
    """The second solver speaks first: it is the one that can show a fault."""
    solved = [check for check in checks if check.model == SECOND_SOLVER and not math.isnan(check.deviation)]
    if missed := dict.fromkeys(check.quantity for check in solved if not check.within):
        lead = Text("A second solver disagrees with the finite elements on: {}.", "; ".join(missed))
    elif solved:
        widest = _percent(max(abs(check.deviation - check.bias) for check in solved), signed=False)
        scope = (
            "in the transverse section"
            if any(check.quantity.endswith(OF_SECTION) for check in solved)
            else "of one tooth pair"
        )
        lead = Text("A second solver confirms the stiffness and root stress {} to within {}.", scope, widest)
    else:
        lead = Text("The second solver does not cover this pair.")
    formulas = [check for check in checks if check.model != SECOND_SOLVER]
    if not formulas:
        return lead
    agreeing = sum(check.within for check in formulas)
    if len(formulas) == 1:
        return Text("{} A rougher check by formula is {} its band.", lead, "in" if agreeing else "outside")
    return Text("{} Of {} rougher checks by formula, {} are in their bands.", lead, len(formulas), agreeing)


def _section(outcomes: Sequence[Outcome[Checks]]) -> Section:
    shared = [("", check) for check in outcomes[0].result if all(check in other.result for other in outcomes)]
    own = [(outcome.name, check) for outcome in outcomes for check in outcome.result if ("", check) not in shared]
    blocks: list[Block] = [Text(_CONDITIONS)]
    finding = _finding([check for _, check in shared + own])
    if any(outcome.case.pair.has_shafts for outcome in outcomes):
        blocks.append(Text(_OFF_SHAFTS))
    if any(_has_web(outcome.case) for outcome in outcomes):
        blocks.append(Text(_WITHOUT_WEBS))
        finding = Text("{} These checks are on full discs, and do not test the web.", finding)
    if any(outcome.case.pair.is_internal for outcome in outcomes):
        blocks.append(Text(_OF_A_RING))
    if any(outcome.case.pair.wheel.supports for outcome in outcomes):
        finding = Text("{} These checks hold the ring's whole outer circle, and do not test its supports.", finding)
    if shared:
        blocks.append(_table("All variants" if own else "Checks", shared))
    if own:
        blocks.append(_table("By variant", own))
    return Section("Cross-checks", blocks, [finding], [_UNCONFIRMED])


_CONDITIONS = (
    "Each model is compared under its own conditions: unmodified flanks except for KHβ; for spur gears one pair "
    "carrying the whole load; and for a formula's stiffness, bores of half the root diameter. The "
    "boundary elements are a second solution of the same equations. A formula has a bias of its own, and its band is "
    "centred on that. A band wider than about 5 % cannot show that a result is a tenth off."
)
_ON_DISCS = "Both figures are of full discs."
_WITHOUT_WEBS = (
    "None of these models holds for a rim on a web, so a gear with one is compared as a full disc on the same bore, "
    "in its transverse section. KHβ and the formulas for a helix are left out: they do not know how a web bends."
)
_WHOLLY_HELD = "In both figures the ring's whole outer circle is held."
_OF_A_RING = (
    "The formulas for stiffness, root stress, tip relief and KHβ are fitted to external teeth or have their bands from "
    "them, and are left out for an internal pair. The boundary elements hold for it, and so does the loss factor, "
    "which is compared at a tenth of the load: Ohlendorf's teeth are rigid."
)
_OFF_SHAFTS = (
    "The gears are compared on rigid bores. Where KHβ is checked, ISO's formula gets the misalignment of the solved "
    "shafts."
)
_UNCONFIRMED = (
    "Kuang and Yang's coefficients, Dolan and Broghamer's factor and the Marković–Vrcan estimate are recalled "
    "or reconstructed, and are not confirmed against their sources. They serve only as cross-checks."
)


def _tables(checks: Checks) -> dict[str, Columns]:
    rows = [asdict(check) for check in checks]
    return {"checks": {key: [row[key] for row in rows] for key in rows[0]}}


ANALYSIS = Analysis(
    NoOptions,
    lambda _: LOADED_PAIR,
    _run,
    _section,
    tables=_tables,
    meanwhile=_meanwhile,
    with_ring=True,
    models=contact_model,
    in_stage=True,
)
