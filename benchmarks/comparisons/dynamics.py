"""Dynamics, subsurface stress, failure mode and wear beside outside values."""

import math

import numpy as np
from dynamic_cases import (
    DEFLECTION,
    PHASE,
    line_load_stress,
    linear_amplitudes,
    paper_resonance_hz,
    plastic_workflow,
    spring_oscillator,
    vdi_case,
)
from measuring import markdown_table
from running import workflow

from pitchline.analytics.contact.subsurface import contact_stress, stress_peak
from pitchline.pipeline import run
from pitchline.pipeline.analyses.failure_mode.section import PAPER_CROSSOVERS, governing

_PAPER_PAIR = {
    "module": 1,
    "face_width": 10,
    "pinion": {"teeth": 30, "material": "steel"},
    "wheel": {"teeth": 60, "material": "steel"},
}


def _compared(rows, reference: str) -> str:
    cells = [
        [name, f"{found:.6g}", f"{wanted:.6g}", f"{100 * (found / wanted - 1):+.3f} %"] for name, found, wanted in rows
    ]
    return markdown_table(["", "Pitchline", reference, "Deviation"], cells)


def _base(source):
    return run(source).variants["base"]


def _motion() -> str:
    slow = _base(
        workflow(friction=None, load={"speed": 10}, analyses={"static": {"positions": 256}, "dynamic": {"speeds": 10}})
    )
    static, at = slow.static, slow.dynamic.detail
    rows = [
        ("Lin and Kuang's resonance case (Hz; printed as 474)", paper_resonance_hz(), 473),
        ("FZG type C at 10 rpm: dynamic factor", at.dynamic_factor, 1),
        ("Transmission error, against static (µm)", at.te_peak_to_peak_um, static.te_peak_to_peak_um),
        ("Root stress, against static (MPa)", at.peak_root_stress_mpa.pinion, static.peak_root_stress_mpa.pinion),
        ("Pressure, against static (MPa)", at.peak_contact_pressure_mpa, static.peak_contact_pressure_mpa),
    ]
    model = spring_oscillator(0.02 * DEFLECTION * np.sin(PHASE), 0.05)
    for ratio in (0.3, 1, 2.5):
        gain = np.ptp(model.respond(ratio * model.resonance).transmission_error) / (0.04 * DEFLECTION)
        rows.append(
            (
                f"Gain of the linear oscillator at {ratio:g} of resonance, ζ 0.05",
                gain,
                linear_amplitudes(ratio, 0.05)[0],
            )
        )
    return _compared(rows, "Reference")


def _peaks() -> str:
    relief = {"tip_relief": {"amount": "auto"}}
    variants = {"Involute": {}, "Relief sized for the load": {"pair": {"pinion": relief, "wheel": relief}}}
    options = {"speeds": {"from": 6500, "to": 42000, "count": 200}, "damping_ratio": 0.1}
    source = {"pair": _PAPER_PAIR, "load": {"torque": 12}, "variants": variants, "analyses": {"dynamic": options}}
    rows = []
    for name, variant in run(source).variants.items():
        factor, ratio = variant.dynamic.dynamic_factor, variant.dynamic.speed_rpm / variant.dynamic.resonance_rpm
        peaks = (np.where(np.abs(ratio * order - 1) < 0.12, factor, 0).argmax() for order in (1, 2, 3, 4))
        rows.append(
            [name, f"{variant.dynamic.resonance_rpm:.0f}", *(f"{factor[i]:.2f} at {ratio[i]:.3f}" for i in peaks)]
        )
    return markdown_table(["", "Resonance (rpm)", "Near 1", "Near 1/2", "Near 1/3", "Near 1/4"], rows)


def _subsurface() -> str:
    point, peak = contact_stress(0.3, 0.6, 0.2, 0.3), stress_peak(lambda stress: stress.largest_shear, 0, 0.3)
    rows = [
        ("σx/p0 at x = 0.3a, z = 0.6a, μ 0.2", float(point.along), -0.304232),
        ("σz/p0", float(point.normal), -0.828476),
        ("τxz/p0", float(point.shear), -0.166021),
        ("Largest shear/p0 without friction", peak.value, 0.3003),
        ("Its depth/a", peak.depth, 0.786),
    ]
    misses = []
    for z in (0, 0.05, 0.5, 2):
        for x in np.linspace(-1.9, 1.9, 20):
            field = contact_stress(x, z, 0.3, 0.3)
            misses.append(
                np.abs(np.subtract((field.along, field.normal, field.shear), line_load_stress(x, z, 0.3))).max()
            )
    return (
        f"{_compared(rows, 'Smith and Liu’s formulas')}\n\nAt {len(misses)} points, a quarter of them on the surface, "
        f"the field differs from a numerical integral of line loads by at most {max(misses):.0e} p0."
    )


def _crossovers() -> str:
    models = {
        "300 HV, finite elements, maps scaled": {"hardness": 300},
        "300 HV, Kuang and Yang, maps solved": {"hardness": 300, "stiffness": "kuang_yang", "maps": "solved"},
        "Case hardened, finite elements, maps scaled": {"material_class": "case_hardened"},
    }
    rows = [["Lin and Kuang", "", "", *(f"pitting below {value}" for value in PAPER_CROSSOVERS.values())]]
    for name, options in models.items():
        found = _base({"pair": _PAPER_PAIR, "analyses": {"failure_mode": options}}).failure_mode
        torques = (f"{min(own):.3g}" for own in (found.breakage_torque_nm, found.pitting_torque_nm))
        rows.append([name, *torques, *(governing(found.maps[key]) for key in PAPER_CROSSOVERS)])
    return markdown_table(["", "Breaks (N·m)", "Pits (N·m)", "Teeth", "Profile shift", "Hardness"], rows)


def _wear() -> str:
    rows = []
    for name, changes, coefficient in (("FZG type C", {}, 5e-9), ("POM, 30/60", plastic_workflow(), 3.4e-6)):

        def worn(changes=changes, coefficient=coefficient, **options):
            return _base(
                workflow(**changes | {"analyses": {"static": {}, "wear": options | {"coefficient": coefficient}}})
            )

        early, torque = worn(cycles=1000), changes.get("load", {}).get("torque", 200)
        work = torque * 2 * math.pi * 1000 * early.efficiency.loss_factor
        rows.append(
            (
                f"{name}: volume after 1000 turns, against k·T·θ·HV (mm³)",
                early.wear.worn_volume_mm3.wheel,
                coefficient * work,
            )
        )
        whole, half = (worn(cycles=1e7, step_factor=step).wear.max_depth_um.pinion for step in (1, 0.5))
        rows.append((f"{name}: depth after 10⁷ turns, against half the step (µm)", whole, half))
    return _compared(rows, "Reference")


def section() -> str:
    vdi = _compared([(name, found, published) for name, (found, published, _) in vdi_case().items()], "Published")
    return f"""## Dynamic load

{_motion()}

The highest dynamic factor near each fraction of the resonance speed, and the speed over that resonance speed. The pair
is Lin and Kuang's (module 1, 30/60), 10 mm wide, at 12 N·m and a damping ratio of 0.1.

{_peaks()}

## Stress under the contact

{_subsurface()}

## Failure mode

Lin and Kuang's pair, 10 mm wide, for 3 million cycles at half its resonance speed. Their strength laws were not
available. Those of ISO 6336-5 stand in, with alloy steel of quality MQ, and do not give their crossovers.

{_crossovers()}

## Wear

{_wear()}

VDI 2736 for steel on plastic, against an FVA Workbench report for the kst-E pair as the GitHub repository
tkuhn39/semesterthesis quotes it. That case runs in circulating oil, so the heat transfer of dry teeth
is not checked.

{vdi}
"""
