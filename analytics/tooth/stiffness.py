"""Closed-form stiffness of one pair of teeth per unit face width, in N/mm² (a thousandth is N/(mm·µm))."""

import math

import numpy as np

from pitchline.analytics.contact.hertz import contact_modulus, hertz_contact
from pitchline.geometry import DesignError, Gear, GearPair
from pitchline.geometry.common import Array
from pitchline.geometry.cutting.fillet import fillet
from pitchline.geometry.cutting.form import involute_angle
from pitchline.geometry.diagnostics import warn
from pitchline.geometry.gear import require_external
from pitchline.geometry.idealisation import Kind
from pitchline.geometry.tooth.outline import tooth_outline

_STEEL_MODULUS = 206000.0
ISO_TEST_FACTOR = 0.8
"""CM of ISO 6336-1, from theoretical to measured stiffness."""

# Kuang and Yang, "An estimate of mesh stiffness and load sharing ratio of a spur gear pair": cubics in the
# number of teeth, lowest power first. They are not confirmed against the paper.
_KUANG_YANG = np.array(
    [
        [3.867, 1.612, -0.02916, 0.0001553],
        [17.060, 0.7289, -0.01728, 0.0000999],
        [2.637, -1.222, 0.02217, -0.0001179],
        [-6.330, -1.033, 0.02068, -0.0001130],
    ]
)
KUANG_YANG_TEETH = (12, 100)

# Sainsot, Velex and Duverger, "Contribution of gear body to tooth deflections": rows L, M, P and Q.
_SAINSOT = np.array(
    [
        [-5.574e-5, -1.9986e-3, -2.3015e-4, 4.7702e-3, 0.0271, 6.8045],
        [60.111e-5, 28.100e-3, -83.431e-4, -9.9256e-3, 0.1624, 0.9086],
        [-50.952e-5, 185.50e-3, 0.0538e-4, 53.300e-3, 0.2895, 0.9236],
        [-6.2042e-5, 9.0889e-3, -4.0964e-4, 7.8297e-3, -0.1472, 0.6904],
    ]
)
SAINSOT_BODY_RATIO = (1.4, 7.0)
SAINSOT_LEAST_ANGLE = 0.03


def kuang_yang_stiffness(pair: GearPair, position: Array | float) -> Array:
    """Return the stiffness of one pair of teeth by Kuang and Yang's fit, with a constant term for the contact.

    The fit is from "An estimate of mesh stiffness and load sharing ratio of a spur gear pair", and its coefficients
    are not confirmed against that paper. It is for steel, and is scaled by the modulus for other materials. Outside
    12 to 100 teeth the nearer of those stands in, with a `ModelWarning`.

    Args:
        pair: A spur pair with full-depth teeth of 20°.
        position: On the path of contact, in base pitches from its start A: one position or an array.

    Returns:
        The stiffness per unit face width at each position, in N/mm². A thousandth of it is in N/(mm·µm).
    """
    require_external(pair.wheel, "Kuang and Yang's fit", "Use stiffness: finite_elements.", "stiffness")
    compliance = np.asarray(2 / (math.pi * contact_modulus(pair)))
    for gear, roll in zip(pair.gears, pair.path.curvature_radii(position), strict=True):
        teeth = float(np.clip(gear.teeth, *KUANG_YANG_TEETH))
        if teeth != gear.teeth:
            warn("model_range", f"Kuang and Yang's fit ends at {teeth:g} teeth, which stands in for {gear.teeth}.")
        a0, a1, a2, a3 = _KUANG_YANG @ teeth ** np.arange(4)
        x = gear.profile_shift
        height = (np.hypot(gear.base_radius, roll) - gear.reference_radius) / (max(1 + x, 0.1) * gear.module)
        stiffness = 1000 * (a0 + a1 * x + (a2 + a3 * x) * height) * gear.material.youngs_modulus / _STEEL_MODULUS
        compliance = compliance + 1 / stiffness
    return 1 / compliance


def sainsot_angle(gear: Gear) -> float:
    """Half the angle of the tooth on the root circle."""
    return float(fillet(gear, np.array(0.0))[1])


def tooth_compliances(gear: Gear, roll: float) -> dict[str, float]:
    """Bending, shear, axial and body compliance of a spur tooth loaded at a roll length, per unit line load."""
    radius = math.hypot(gear.base_radius, roll)
    angle = float(involute_angle(gear, np.array(radius)))
    load_angle = math.atan2(roll, gear.base_radius) - angle
    cos, sin = math.cos(load_angle), math.sin(load_angle)
    x_load, y_load = radius * math.sin(angle), radius * math.cos(angle)
    theta = sainsot_angle(gear)
    heights = np.linspace(gear.root_radius * math.cos(theta), y_load, 2000)
    half_thickness = _half_thickness(gear, heights, theta)
    modulus, shear_modulus = gear.material.youngs_modulus, gear.material.shear_modulus

    if theta < SAINSOT_LEAST_ANGLE:
        warn("model_range", f"Sainsot's body fit ends at about 100 teeth, and this gear has {gear.teeth}.")
    t = max(theta, SAINSOT_LEAST_ANGLE)
    h = np.clip(gear.root_radius / gear.bore_radius, *SAINSOT_BODY_RATIO)
    big_l, big_m, big_p, big_q = _SAINSOT @ [1 / t**2, h**2, h / t, 1 / t, h, 1]
    lever = (gear.base_radius / cos - gear.root_radius) / (2 * gear.root_radius * theta)
    moment = (y_load - heights) * cos - x_load * sin
    return {
        "bending": float(np.trapezoid(moment**2 / (modulus * 2 / 3 * half_thickness**3), heights)),
        "shear": float(np.trapezoid(1.2 * cos**2 / (shear_modulus * 2 * half_thickness), heights)),
        "axial": float(np.trapezoid(sin**2 / (modulus * 2 * half_thickness), heights)),
        "body": float(cos**2 * (big_l * lever**2 + big_m * lever + big_p) + sin**2 * big_p * big_q) / modulus,
    }


def _half_thickness(gear: Gear, heights: Array, root_half_angle: float) -> Array:
    """Of the tooth, at these distances from the axis along its centre line."""
    x, y = tooth_outline(gear.unmodified, 200).T
    on_flank = (x > 0) & (np.arctan2(x, y) <= max(root_half_angle, gear.base_half_angle) + 1e-12)
    # The outline runs down this flank, and interpolation needs heights that never fall.
    x, y = x[on_flank][::-1], y[on_flank][::-1]
    return np.asarray(np.interp(heights, np.maximum.accumulate(y), x))


def energy_stiffness(pair: GearPair, position: float, line_load: float, kind: Kind | None = None) -> float:
    """Return the stiffness of one pair of teeth from their strain energy as beams.

    The bodies yield as in Sainsot, Velex and Duverger, "Contribution of gear body to tooth deflections", and the
    flanks flatten as in Weber and Banaschek. The body's fit covers root radii of 1.4 to 7 bore radii, and any other
    bore is taken as the nearest of those. It ends at about 100 teeth, beyond which there is a `ModelWarning`.

    Args:
        pair: A spur pair.
        position: On the path of contact, in base pitches from its start A.
        line_load: Normal to the flanks, in N per mm of face. The flattening is not linear in it.
        kind: Left out, the method as published: beams and body in plane stress, and the flattening in plane strain.
            `plane_strain` or `plane_stress` takes all of it so.

    Returns:
        The line load over the deflection, in N/mm². A thousandth of it is in N/(mm·µm).
    """
    if kind not in (None, "plane_strain", "plane_stress"):
        raise DesignError(f"The energy method has no kind {kind!r}.", "Use plane_strain or plane_stress.", "kind")
    require_external(pair.wheel, "The energy method")
    thin = kind == "plane_stress"
    half_width = float(hertz_contact(line_load, pair.path.reduced_radius(position), contact_modulus(pair, thin))[1])
    rolls = pair.path.curvature_radii(position).map(float)
    compliance = 0.0
    for gear, roll in zip(pair.gears, rolls, strict=True):
        nu = gear.material.poisson_ratio
        radius = math.hypot(gear.base_radius, roll)
        angle = float(involute_angle(gear, np.array(radius)))
        to_centre_line = radius * math.sin(angle) / math.cos(math.atan2(roll, gear.base_radius) - angle)
        parts = tooth_compliances(gear, roll)
        compliance += sum(parts.values())
        if kind == "plane_strain":
            # Holding the faces stiffens a body against normal stress, and not against shear.
            compliance -= nu**2 * (parts["bending"] + parts["axial"] + parts["body"])
        modulus = gear.material.youngs_modulus if thin else gear.material.plane_strain_modulus
        flattening = math.log(2 * to_centre_line / half_width) - (nu / 2 if thin else nu / (2 * (1 - nu)))
        compliance += 2 * flattening / (math.pi * modulus)
    return 1 / compliance


def iso_theoretical_stiffness(pair: GearPair) -> float:
    """c′th of ISO 6336-1 method B: solid steel spur discs with the standard rack, at 300 N/mm."""
    small, large = sorted(pair.gears, key=lambda gear: gear.tooth_count)
    # The standard takes a ring's teeth as a rack's.
    z1, z2 = small.virtual_teeth, math.inf if large.is_ring else large.virtual_teeth
    x1, x2 = small.profile_shift, large.profile_shift
    if x1 < x2 or not -0.5 <= x1 + x2 <= 2:
        warn(
            "model_range",
            "ISO 6336-1's stiffness fit needs the smaller gear to have the larger shift, and a sum of shifts "
            "from −0.5 to 2.",
        )
    flexibility = 0.04723 + 0.15551 / z1 + 0.25791 / z2 - 0.00635 * x1 - 0.11654 * x1 / z1
    flexibility += -0.00193 * x2 - 0.24188 * x2 / z2 + 0.00529 * x1**2 + 0.00182 * x2**2
    return 1000 / flexibility


def iso_single_stiffness(pair: GearPair) -> float:
    """Return the theoretical stiffness of one pair of teeth on solid discs, by ISO 6336-1 method B.

    It is c′th with the rack, helix and material factors. Multiply it by CM = 0.8 for the standard's c′, which
    matches measurements. A `ModelWarning` says if the smaller gear has the smaller shift, or if the sum of the shifts
    is outside −0.5 to 2.

    Args:
        pair: A spur or helical pair.

    Returns:
        The stiffness per unit face width, in N/mm². A thousandth of it is in N/(mm·µm).
    """
    degrees = math.degrees(pair.pinion.pressure_angle)
    dedenda = ((gear.reference_radius - gear.root_radius) / gear.module + gear.cut_shift for gear in pair.gears)
    rack = sum((1 + 0.5 * (1.2 - dedendum)) * (1 - 0.02 * (20 - degrees)) for dedendum in dedenda) / 2
    modulus = 2 / sum(1 / gear.material.youngs_modulus for gear in pair.gears)
    return iso_theoretical_stiffness(pair) * rack * math.cos(pair.pinion.helix_angle) * modulus / _STEEL_MODULUS
