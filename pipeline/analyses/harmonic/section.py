"""The report section of `harmonic`."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from pitchline.analytics.dynamics.peaks import local_maxima
from pitchline.geometry.common import Array
from pitchline.pipeline.analyses.modal.section import body_notes, model_note, supports_text
from pitchline.pipeline.report.blocks.content import (
    MESH_ORDER,
    Axis,
    Block,
    Cell,
    Measure,
    Plot,
    Section,
    Series,
    Table,
    Text,
)
from pitchline.pipeline.solving.analysis import Outcome

from .result import Harmonic

Outcomes = Sequence[Outcome[Harmonic]]

_PEAKS = 5
"""Of each variant in the table."""
_METHODS = {"full": "the full method", "modal": "modal superposition with residual flexibility"}
_SET_UP = "The {} ({}) under {}, with a damping ratio of {}, by {}. Amplitudes are on the {}'s loaded tooth."


def section(outcomes: Outcomes) -> Section:
    swept = [o for o in outcomes if o.result.transmission_error_um is None]
    running = [o for o in outcomes if o.result.transmission_error_um is not None]
    set_ups = dict.fromkeys(_set_up(outcome) for outcome in outcomes)
    blocks: list[Block] = [Text(_SET_UP, *words) for words in set_ups]
    if swept:
        blocks += [*_sweep_plots(swept), _table("Peaks of the tip displacement", swept)]
    if running:
        blocks += [_table("Response at the harmonics of the mesh frequency", running), _force_bars(running)]
    notes = [model_note(o.case.design.model.mesh, o.result.model) for o in outcomes]
    notes += [note for o in outcomes for note in body_notes(o.case, o.result.of)]
    # The first of each kind of excitation speaks for it; the headline figures compare the others.
    findings = [_finding(group[0]) for group in (swept, running) if group]
    return Section("Harmonic response", blocks, findings, [*notes, *_ASSUMPTIONS])


def _set_up(outcome: Outcome[Harmonic]) -> tuple[str, ...]:
    """The words that fill `_SET_UP`."""
    result = outcome.result
    options = outcome.case.options("harmonic")
    held = supports_text(outcome.case, result.supports)
    load = "a harmonic torque as large as the load torque"
    if result.transmission_error_um is not None:
        load = "its own static transmission error at the running speed"
    elif result.of != "assembly":
        load = "the load torque's mesh force, acting harmonically at the pitch point"
    return result.of, held, load, f"{options.damping_ratio:g}", _METHODS[result.method], result.tooth


def _finding(outcome: Outcome[Harmonic]) -> Text:
    result = outcome.result
    if result.transmission_error_um is not None:
        index = int(result.mesh_force_n.argmax())
        steady = outcome.case.torque / outcome.case.pair.pinion.base_radius
        return Text(
            "{}: the transmission error swings the mesh force most at {}, by {}, which is {} of the steady force.",
            outcome.name,
            Measure(result.frequency_hz[index], "Hz"),
            Measure(result.mesh_force_n[index], "N", 3),
            Measure(100 * result.mesh_force_n[index] / steady, "%", 2),
        )
    index = int(result.displacement_um.argmax())
    return Text(
        "{}: under the harmonic torque the {}'s tooth tip moves most at {}, by {}, with {} in the root.",
        outcome.name,
        result.tooth,
        Measure(result.frequency_hz[index], "Hz"),
        Measure(result.displacement_um[index], "µm", 3),
        Measure(result.root_von_mises_mpa[index], "MPa", 3),
    )


def _sweep_plots(outcomes: Outcomes) -> Iterator[Plot]:
    every = np.concatenate([o.result.frequency_hz for o in outcomes])
    frequency = Axis("Frequency", "Hz", log=bool(every.max() > 20 * every.min()))

    def curves(values: Callable[[Harmonic], Array], dashed: bool = False, phase: bool = False) -> list[Series]:
        series = []
        for o in outcomes:
            order = np.argsort(o.result.frequency_hz)
            x, y = o.result.frequency_hz[order], values(o.result)[order]
            if phase:
                y = np.unwrap(y, period=360)
            if len(x) < 12:
                series.append(Series(o.name, x, y, o.colour, "rings" if dashed else "markers", not dashed))
            else:
                series.append(Series(o.name, x, y, o.colour, "dashed" if dashed else "line", not dashed))
        return series

    yield Plot("Tip displacement", frequency, Axis("Amplitude", "µm", log=True), curves(lambda r: r.displacement_um))
    phases = curves(lambda r: r.displacement_phase_deg, phase=True)
    phases += curves(lambda r: r.stress_phase_deg, dashed=True, phase=True)
    note = "Against the torque: a lag is negative. Solid or dots: displacement. Dashed or rings: stress."
    yield Plot("Phase at the tip", frequency, Axis("Phase", "°"), phases, note=note)
    stresses = curves(lambda r: r.von_mises_mpa) + curves(lambda r: r.root_von_mises_mpa, dashed=True)
    note = "Solid or dots: tip. Dashed or rings: root."
    yield Plot("Von Mises stress", frequency, Axis("Amplitude", "MPa", log=True), stresses, note=note)
    yield Plot("Tip strain", frequency, Axis("Equivalent strain", log=True), curves(lambda r: r.strain))


def _rows_of(result: Harmonic) -> list[int]:
    if result.transmission_error_um is not None:
        return list(range(len(result.frequency_hz)))
    order = np.argsort(result.frequency_hz)
    peaks = {*order[local_maxima(result.displacement_um[order])].tolist(), int(result.displacement_um.argmax())}
    highest = sorted(peaks, key=lambda index: result.displacement_um[index])[-_PEAKS:]
    return sorted(highest, key=lambda index: result.frequency_hz[index])


def _table(caption: str, outcomes: Outcomes) -> Table:
    axes = {
        "frequency_hz": Axis("Frequency", "Hz"),
        "transmission_error_um": Axis("Transmission error", "µm", 3),
        "displacement_um": Axis("Tip displacement", "µm", 3),
        "displacement_phase_deg": Axis("Phase", "°", 3),
        "von_mises_mpa": Axis("Tip stress", "MPa", 2),
        "strain": Axis("Tip strain", digits=2),
        "root_von_mises_mpa": Axis("Root stress", "MPa", 3),
        "mesh_force_n": Axis("Mesh force", "N", 3),
    }
    axes = {key: axis for key, axis in axes.items() if getattr(outcomes[0].result, key) is not None}
    rows: list[list[Cell | float]] = [
        [o.name, *(float(getattr(o.result, key)[index]) for key in axes)]
        for o in outcomes
        for index in _rows_of(o.result)
    ]
    return Table(caption, ["Variant", *axes.values()], rows)


def _force_bars(outcomes: Outcomes) -> Plot:
    bars = [
        Series(o.name, [f"{n + 1}×" for n in _rows_of(o.result)], o.result.mesh_force_n, o.colour, "bars")
        for o in outcomes
    ]
    return Plot("Dynamic mesh force", MESH_ORDER, Axis("Amplitude", "N"), bars)


_ASSUMPTIONS = (
    "The harmonic response is linear and is the alternating part alone, so it scales with the excitation. A peak's "
    "height is inverse to the damping ratio, which is assumed and the same in every mode.",
    "Its tip point lies at mid-face on the tooth's centre line, a quarter module under the tip, where stress is low. "
    "Its root point is the loaded fillet's 30° tangent. Displacement is from the gear's own bore.",
)
