"""Outside values for dynamics, subsurface stress and wear, which the tests and the validation page share."""

import math

import numpy as np
from gears import make_pair
from scipy.integrate import quad

from pitchline.analytics.contact.losses import ohlendorf_loss_factor
from pitchline.analytics.durability import vdi2736
from pitchline.analytics.dynamics.inertia import base_masses, resonance_speed
from pitchline.analytics.dynamics.mesh_table import POSITIONS, MeshTable
from pitchline.analytics.dynamics.oscillator import MeshOscillator
from pitchline.analytics.tooth.root_stress import tooth_form
from pitchline.geometry import Gear, GearPair, Material, PerGear, Rack

LIN_KUANG = make_pair((30, 60), 1, 10, material=Material(206000, 0.3, 7850e-12))
STIFFNESS = 20e3 * LIN_KUANG.face_width
DISCS = LIN_KUANG.gears.map(lambda g: g.material.density * g.face_width * math.pi / 2 * g.reference_radius**4)
FORCE = 1000.0
DEFLECTION = FORCE / STIFFNESS
PHASE = 2 * np.pi * np.arange(POSITIONS) / POSITIONS


def paper_resonance_hz():
    """Lin and Kuang's case: solid discs of the pitch diameter, and 20 N/(mm·µm)."""
    return resonance_speed(STIFFNESS, base_masses(LIN_KUANG, DISCS), 30) / (2 * math.pi)


def spring_oscillator(error, damping_ratio, stiffness=STIFFNESS, drag=0.0, **further):
    """A linear spring behind a gap. `error`, `stiffness` and `drag` may vary with `PHASE`."""
    force = FORCE * np.array([0, 0.5, 1, 2, 4])
    loads = np.broadcast_to(force, (POSITIONS, len(force)))
    approach = np.reshape(error, (-1, 1)) + loads / np.reshape(stiffness, (-1, 1))
    friction = loads * np.reshape(drag, (-1, 1))
    table = MeshTable(force, approach, PerGear(friction, friction), loads, loads, PerGear(loads, loads))
    return MeshOscillator(LIN_KUANG, table, FORCE * LIN_KUANG.pinion.base_radius, DISCS, damping_ratio, **further)


def linear_amplitudes(ratio, damping_ratio):
    """Of the motion and of the spring's stretch, per unit of a sinusoidal gap, at a speed over the resonance."""
    motion = 1 / (1 - ratio**2 + 2j * damping_ratio * ratio)
    return abs(motion), abs(motion - 1)


def line_load_stress(x, z, friction):
    """σx, σz and τxz as integrals of Flamant's line loads under an elliptic pressure."""

    def pressure(s):
        return math.sqrt(max(1 - s * s, 0))

    if z == 0:
        # On the surface the kernels shrink to the local traction and a principal value.
        if abs(x) < 1:
            dragged = -quad(pressure, -1, 1, weight="cauchy", wvar=x, epsabs=1e-10, limit=200)[0]
        else:
            dragged = quad(lambda s: pressure(s) / (x - s), -1, 1, epsabs=1e-10, limit=200)[0]
        return -pressure(x) - 2 / math.pi * friction * dragged, -pressure(x), -friction * pressure(x)

    def part(along, down):
        def kernel(s):
            return pressure(s) * (z + friction * (x - s)) * (x - s) ** along * z**down / ((x - s) ** 2 + z**2) ** 2

        return -2 / math.pi * quad(kernel, -1, 1, points=[min(max(x, -0.999), 0.999)], epsabs=1e-10, limit=200)[0]

    return part(2, 0), part(0, 2), part(1, 1)


def _kst_e(teeth, shift, cut_shift, tip, dedendum, width, material):
    thinning = 2 * (shift - cut_shift) * math.tan(math.radians(20))
    sizes = {"teeth": teeth, "module": 1, "face_width": width, "tip_diameter": tip, "thinning": thinning}
    return Gear(**sizes, profile_shift=shift, rack=Rack(1, dedendum, 0.2), material=material)


KST_E = GearPair(
    _kst_e(51, 0.2034, -0.20301, 52.894, 1.1, 17, Material(210000, 0.3)),
    _kst_e(52, 0.3143, 0.01169, 53.788, 1.25, 15, Material(4156, 0.34)),
    52.0,
)


def vdi_case():
    """Each quantity as (found, published, tolerance). From an FVA Workbench VDI 2736 report for the kst-E pair."""
    torque = 8e3 / KST_E.ratio
    cooling = vdi2736.Cooling(80, 0.060 / 0.010, circulating_oil=True)
    flank, root = vdi2736.tooth_temperatures(KST_E, torque, 1848.706e3 / torque, 0.04, cooling)
    lengths, form = vdi2736.active_flank_lengths(KST_E), tooth_form(KST_E.pinion, 0.0)
    wear = vdi2736.mean_wear(KST_E, torque, 1.324e7 * KST_E.ratio, PerGear(0, 1e-9))
    return {
        "Loss factor HV": (ohlendorf_loss_factor(KST_E), 0.0626, 1e-3),
        "Active flank, pinion (mm)": (lengths.pinion, 1.349, 1e-3),
        "Active flank, wheel (mm)": (lengths.wheel, 1.330, 1e-3),
        "Flank temperature (°C)": (flank.wheel, 107.767, 1e-3),
        "Root temperature (°C)": (root.wheel, 107.767, 1e-3),
        "Mean wear, wheel (µm)": (1000 * wear.wheel, 40.151, 1e-3),
        "Flank pressure (MPa)": (vdi2736.flank_pressure(KST_E, torque), 79.893, 1e-3),
        "YFa, pinion": (float(form.form_factor), 2.693, 1e-3),
        "YSa, pinion": (float(form.stress_correction), 1.759, 1e-3),
        "Tip deformation (mm)": (vdi2736.tip_deformation(KST_E, torque), 0.0377, 3e-3),
        "Root stress, wheel (MPa)": (vdi2736.root_stress(KST_E, torque).wheel, 77.896, 3e-3),
    }


def plastic_workflow(**wear):
    """A POM pair for `running.workflow`, with these options of `wear`."""
    gear = {"profile_shift": 0, "bore": None, "material": "POM"}
    return {
        "pair": {"module": 1, "face_width": 10, "pinion": gear | {"teeth": 30}, "wheel": gear | {"teeth": 60}},
        "load": {"torque": 1.5, "speed": 1000},
        "friction": 0.2,
        "analyses": {"wear": wear},
    }


def turning_points(values):
    """How often a profile changes between rising and falling, apart from rounding."""
    steps = np.diff(values)
    signs = np.sign(steps[np.abs(steps) > 1e-4 * np.max(values)])
    return int((np.diff(signs) != 0).sum())
