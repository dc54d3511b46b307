"""How the figures of a ring on supports change with the place of the mesh between them."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from pitchline.fem.contact.ring.places import MeshPlaces, at_place, mesh_places
from pitchline.geometry.diagnostics import warn
from pitchline.pipeline.reading.units import UM
from pitchline.pipeline.report.blocks.content import Axis, Measure, Plot, Series, Text
from pitchline.pipeline.solving.analysis import Columns, Outcome
from pitchline.pipeline.solving.case import Case

from .result import BetweenSupports, Static

if TYPE_CHECKING:
    from pitchline.fem import StaticSolution

_NOTABLY_WORSE = 1.03
_HELD = "The ring's whole outer circle is held rigid. A thin ring that no housing backs needs its supports."
_ON_SUPPORTS = (
    "The ring's supports are rigid, and the cycle is that with the mesh at one place between them. The slow change "
    "from place to place is not in its transmission error."
)


@lru_cache(maxsize=2)
def _places(case: Case) -> MeshPlaces:
    return mesh_places(case.model, case.torque, case.cycle_count)


def worst_cycle(case: Case, side: int) -> "StaticSolution":
    """The case's cycle, or on supports that at the place with this gear's highest root stress."""
    if not case.pair.wheel.supports:
        return case.cycle
    places = _places(case)
    stress = places.root_stress[side]
    if stress.max() <= case.cycle.root_stress[side].max():
        return case.cycle
    return at_place(case.model, float(places.first[stress.argmax()])).solve(case.torque, case.cycle_count)


def between_supports(case: Case) -> BetweenSupports | None:
    if not (supports := case.pair.wheel.supports):
        return None
    places = _places(case)
    # The coast flanks are solved in a mirror.
    real = case.support_angle(-places.first if case.coasting else places.first).round(12) % supports.spacing
    order = real.argsort()
    first, stress = np.degrees(real[order]), places.root_stress.map(lambda own: own[order])
    worst, here = float(first[stress.wheel.argmax()]), float(case.cycle.root_stress.wheel.max())
    if stress.wheel.max() > _NOTABLY_WORSE * here:
        own = case.support_angle(np.array((case.cut_pair.wheel.supports or supports).from_mesh))
        given = np.degrees(own.round(12) % supports.spacing)
        warn(
            "worse_between_supports",
            f"With supports.first at {given:.4g}° the ring's root stress is {here:.0f} MPa. It rises to "
            f"{stress.wheel.max():.0f} MPa at {worst:.4g}°: give that for the worst case.",
        )
    return BetweenSupports(first, places.transmission_error[order] / UM, places.pressure[order], stress, worst)


def supports_table(result: BetweenSupports) -> dict[str, Columns]:
    return {
        "static_supports": {
            "first_deg": result.first_deg,
            "te_mean_um": result.te_mean_um,
            "peak_contact_pressure_mpa": result.peak_contact_pressure_mpa,
            "pinion_root_stress_mpa": result.peak_root_stress_mpa.pinion,
            "wheel_root_stress_mpa": result.peak_root_stress_mpa.wheel,
        }
    }


def supports_plots(outcomes: Sequence[Outcome[Static]]) -> Iterator[Plot]:
    found = [(outcome, own) for outcome in outcomes if (own := outcome.result.supports)]
    if not found:
        return
    place = Axis("From the mesh to a support", "°")
    roots = [Series(o.name, own.first_deg, own.peak_root_stress_mpa.pinion, o.colour) for o, own in found]
    roots += [
        Series(o.name, own.first_deg, own.peak_root_stress_mpa.wheel, o.colour, "dashed", False) for o, own in found
    ]
    note = "The peak over a mesh cycle at each place. Solid: pinion. Dashed: anywhere in the ring's roots."
    yield Plot("Root stress between the supports", place, Axis("Stress", "MPa", from_zero=True), roots, note=note)
    lags = [Series(o.name, own.first_deg, own.te_mean_um, o.colour) for o, own in found]
    note = "The mean over a mesh cycle. It swings once for each support that passes the mesh."
    yield Plot("Transmission error between the supports", place, Axis("Lag", "µm", from_zero=True), lags, note=note)


def ring_notes(outcomes: Sequence[Outcome[Static]]) -> list[str]:
    return [_ON_SUPPORTS if o.result.supports else _HELD for o in outcomes if o.case.pair.is_internal]


def supports_findings(outcomes: Sequence[Outcome[Static]]) -> Iterator[Text]:
    for outcome in outcomes:
        if own := outcome.result.supports:
            yield Text(
                "{}: the ring's root stress is highest, at {}, with a support {} from the mesh. As the supports pass, "
                "the transmission error swings by {}.",
                outcome.name,
                Measure(own.peak_root_stress_mpa.wheel.max(), "MPa", 3),
                Measure(own.worst_first_deg, "°", 4),
                Measure(float(np.ptp(own.te_mean_um)), "µm", 3),
            )
