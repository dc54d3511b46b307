"""Runs `dynamic`, and lists its tables and headline figures."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from pitchline.analytics.durability.vdi2736 import is_plastic
from pitchline.analytics.dynamics.drive import warn_of_motion
from pitchline.analytics.dynamics.mesh_table import POSITIONS, load_levels
from pitchline.analytics.dynamics.oscillator import MeshOscillator, Response
from pitchline.analytics.dynamics.table_making import (
    finite_element_table,
    highest_force,
    stiffness_table,
    with_mesh_error,
)
from pitchline.analytics.iso6336.rating import dynamic_factors
from pitchline.fem.contact.cycle import cycle_steps
from pitchline.geometry import DesignError, PerGear
from pitchline.geometry.common import Array
from pitchline.geometry.diagnostics import warn
from pitchline.pipeline.analyses.modal.shafts import require_densities
from pitchline.pipeline.reading.units import NEWTON_METRE, RPM, UM
from pitchline.pipeline.solving.analysis import Analysis, Columns, Headline
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.workflow.inputs import LOADED_PAIR

from .options import KG_M2, DynamicOptions, check_stiffness, drive_of, stiffness_models
from .result import Dynamic, OneSpeed, OnShafts, Peaks
from .section import section
from .shafts import on_shafts, warn_of_machines, warn_of_mounting

_FASTEST = 50
"""Resonance speeds."""
_DEFAULT_SPEEDS = 150
_ORDERS = 10
_SHOWN_CYCLES = 8


def _run(case: Case, options: DynamicOptions) -> Dynamic:
    oscillator = _oscillator(case, options)
    shafts = on_shafts(oscillator)
    running = [case.speed] if case.has("speed") else []
    speeds = np.array(options.speeds) * RPM if options.speeds else _default_speeds(oscillator, shafts, running)
    fastest = max([speeds.max(), *running])
    if fastest > _FASTEST * oscillator.resonance:
        raise DesignError(
            f"{fastest / RPM:.6g} rpm is over {_FASTEST} times the resonance speed of "
            f"{oscillator.resonance / RPM:.4g} rpm.",
            "Lower the speed, or check the inertia, which is in kg·m².",
            "speeds",
        )
    up, down = oscillator.sweep([*speeds, *running])
    worse = [max(both, key=lambda response: response.dynamic_factor) for both in zip(up, down, strict=True)]
    warn_of_motion(oscillator, [*up, *down])
    _warn_of_jumps(up, down)
    warn_of_mounting(case, fastest, fastest if options.speeds else max(running, default=oscillator.resonance))
    if shafts and running:
        warn_of_machines(shafts, case.speed / RPM)
    count = len(speeds)
    both = list(zip(up[:count], down[:count], strict=True))
    detail = worse[-1] if running else max(worse, key=lambda response: response.dynamic_factor)
    kv = None
    # The standard does not cover plastics.
    if not any(is_plastic(gear.material) for gear in case.pair.gears):
        classes = case.tolerance_classes(options.quality, "dynamic.quality")
        kv = dynamic_factors(case.pair, case.torque, [*speeds, detail.speed], classes)
    envelope = _peaks(both)
    return Dynamic(
        dynamic_factor=envelope.dynamic_factor,
        tooth_load_n=envelope.tooth_load_n,
        te_peak_to_peak_um=envelope.te_peak_to_peak_um,
        contact_pressure_mpa=envelope.contact_pressure_mpa,
        root_stress_mpa=envelope.root_stress_mpa,
        separation_um=envelope.separation_um,
        coast_contact=envelope.coast_contact,
        period=envelope.period,
        speed_rpm=speeds / RPM,
        iso_kv=None if kv is None else kv[:-1],
        resonance_rpm=oscillator.resonance / RPM,
        natural_frequency_hz=oscillator.resonance / oscillator.pair.pinion.pitch_angle,
        stiffness_n_per_um=float(oscillator.stiffness.mean() * UM),
        inertia_kg_m2=oscillator.inertia.map(lambda inertia: inertia / KG_M2),
        backlash_um=oscillator.backlash / UM if math.isfinite(oscillator.backlash) else None,
        shafts=shafts,
        up=_peaks([(response,) for response in up[:count]]),
        down=_peaks([(response,) for response in down[:count]]),
        detail=_one_speed(oscillator, detail, None if kv is None else float(kv[-1])),
    )


def _default_speeds(oscillator: MeshOscillator, shafts: OnShafts | None, running: Sequence[float]) -> Array:
    top = max([1.5 * oscillator.resonance, *(1.1 * speed for speed in running)])
    if not shafts:
        return top * np.linspace(0, 1, _DEFAULT_SPEEDS + 1)[1:]
    # Even steps through the first resonance, and then steps in proportion to the speed, past the hardest.
    first, count = oscillator.resonance, _DEFAULT_SPEEDS // 3
    top = max(top, min(1.25 * shafts.hardest_rpm * RPM, _FASTEST * first))
    beyond = np.geomspace(first, top, math.ceil(count * math.log(top / first)) + 1)
    speeds = np.append(first * np.arange(1, count) / count, beyond)
    # The shafts' peaks can be narrower than a step.
    peaks = (shafts.resonance_rpm * RPM / np.array([[1], [2], [3]])).ravel()
    is_new = np.abs(peaks[:, None] / speeds - 1).min(axis=1) > 0.005
    return np.union1d(speeds, peaks[is_new & (peaks < top)])


def _oscillator(case: Case, options: DynamicOptions) -> MeshOscillator:
    pair = case.pair
    error = options.mesh_error * UM
    force = case.torque / pair.pinion.base_radius
    contact_model = None
    cycle = None
    positions = POSITIONS
    if options.stiffness == "finite_elements":
        contact_model = case.model
        cycle = case.cycle
        positions = cycle_steps(case.model, POSITIONS)
    drive = drive_of(case, options)
    forces = load_levels(force, force, highest_force(force, cycle, error, options.damping_ratio))
    if cycle and drive.shafts:
        teeth = drive.shafts.teeth(cycle)
        table = finite_element_table(teeth.model, forces, force, positions, teeth.gap)
    else:
        table = stiffness_table(pair, contact_model, forces, force, positions)
    return drive.oscillator(pair, contact_model, with_mesh_error(table, error), case.torque, cycle)


def _check(case: Case, options: DynamicOptions) -> None:
    check_stiffness(case, options.stiffness)
    require_densities(case)


def _warn_of_jumps(up: Sequence[Response], down: Sequence[Response]) -> None:
    speeds = []
    for rising, falling in zip(up, down, strict=True):
        if (rising.period or falling.period) and abs(rising.dynamic_factor - falling.dynamic_factor) > 0.05:
            speeds.append(rising.speed / RPM)
    if speeds:
        warn(
            "jump",
            f"At some speeds from {min(speeds):.0f} to {max(speeds):.0f} rpm the vibration depends on whether the "
            "speed rose or fell to get there. The dynamic factor is the larger of the two.",
        )


def _peaks(groups: Sequence[Sequence[Response]]) -> Peaks:
    """The envelope of each speed's responses."""

    def largest(value: Callable[[Response], Any]) -> Array:
        return np.array([max(value(response) for response in group) for group in groups])

    return Peaks(
        dynamic_factor=largest(lambda r: r.dynamic_factor),
        tooth_load_n=largest(lambda r: r.tooth_load.max()),
        te_peak_to_peak_um=largest(lambda r: np.ptp(r.transmission_error)) / UM,
        contact_pressure_mpa=largest(lambda r: r.pressure.max()),
        root_stress_mpa=PerGear(largest(lambda r: r.root_stress[0].max()), largest(lambda r: r.root_stress[1].max())),
        separation_um=largest(lambda r: r.separation.max()) / UM,
        coast_contact=largest(lambda r: r.mesh_force.min() < 0),
        period=np.where(largest(lambda r: r.period == 0), 0, largest(lambda r: r.period)),
    )


def _one_speed(oscillator: MeshOscillator, response: Response, kv: float | None) -> OneSpeed:
    torque = response.mesh_force * abs(oscillator.pair.wheel.base_radius) / NEWTON_METRE
    order, amplitude = response.spectrum(torque, _ORDERS)
    cycles = min(len(torque), _SHOWN_CYCLES)
    stride = max(torque.shape[1] // (4 * POSITIONS), 1)

    def shown(values: Array) -> Array:
        return values[:cycles, ::stride].ravel()

    position = np.linspace(0, cycles, shown(torque).size, endpoint=False)
    static = oscillator.table.approach_under(oscillator.steady_force) + oscillator.steady_lag
    return OneSpeed(
        speed_rpm=response.speed / RPM,
        dynamic_factor=response.dynamic_factor,
        iso_kv=kv,
        period=response.period,
        peak_tooth_load_n=float(response.tooth_load.max()),
        peak_contact_pressure_mpa=float(response.pressure.max()),
        peak_root_stress_mpa=response.root_stress.map(lambda stress: float(stress.max())),
        te_peak_to_peak_um=float(np.ptp(response.transmission_error) / UM),
        position=position,
        transmission_error_um=shown(response.transmission_error) / UM,
        static_transmission_error_um=np.interp(position, np.arange(POSITIONS) / POSITIONS, static, period=1) / UM,
        tooth_load_n=shown(response.tooth_load),
        transmitted_torque_nm=shown(torque),
        order=order,
        frequency_hz=order * response.speed / oscillator.pair.pinion.pitch_angle,
        torque_amplitude_nm=amplitude,
    )


def _tables(result: Dynamic) -> dict[str, Columns]:
    sweep = {"speed_rpm": result.speed_rpm, "dynamic_factor": result.dynamic_factor}
    if result.iso_kv is not None:
        sweep["iso_kv"] = result.iso_kv
    peaks = {
        "dynamic_factor_up": result.up.dynamic_factor,
        "dynamic_factor_down": result.down.dynamic_factor,
        "pinion_root_stress_mpa": result.root_stress_mpa.pinion,
        "wheel_root_stress_mpa": result.root_stress_mpa.wheel,
        "contact_pressure_mpa": result.contact_pressure_mpa,
        "tooth_load_n": result.tooth_load_n,
        "te_peak_to_peak_um": result.te_peak_to_peak_um,
        "separation_um": result.separation_um,
        "coast_contact": result.coast_contact,
        "period": result.period,
    }
    detail = result.detail
    return {
        "dynamic": sweep | peaks,
        "dynamic_cycle": {
            "position": detail.position,
            "transmission_error_um": detail.transmission_error_um,
            "tooth_load_n": detail.tooth_load_n,
            "transmitted_torque_nm": detail.transmitted_torque_nm,
        },
        "dynamic_spectrum": {
            "order": detail.order,
            "frequency_hz": detail.frequency_hz,
            "torque_amplitude_nm": detail.torque_amplitude_nm,
        },
    }


_HEADLINES: Sequence[Headline[Dynamic]] = (
    Headline("resonance", "Resonance speed", "rpm", lambda r: r.resonance_rpm),
    Headline("peak_dynamic_factor", "Dynamic factor, highest in the sweep", "", lambda r: r.dynamic_factor.max(), 3),
)

ANALYSIS = Analysis(
    DynamicOptions,
    lambda options: (*LOADED_PAIR, *options.needs),
    _run,
    section,
    headlines=_HEADLINES,
    tables=_tables,
    check=_check,
    with_ring=True,
    models=lambda _, options: stiffness_models(options.stiffness),
    result=Dynamic,
)
