"""VDI 2736, and the contact and wear of worn flanks, without the finite elements."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from dynamic_cases import LIN_KUANG, vdi_case
from gears import make_pair, random_pair
from scipy.optimize import brentq, nnls

from pitchline.analytics.contact.hertz import contact_modulus
from pitchline.analytics.durability import vdi2736
from pitchline.analytics.durability.failure import StressCurves, crossovers
from pitchline.analytics.durability.wear import wear_states
from pitchline.analytics.durability.worn_flanks import WornFlanks
from pitchline.geometry import DesignError, Material, PerGear, check_pair, collect_notices, find_material

POSITION = (np.arange(128) / 128)[:, None, None] + np.arange(-1, 3)[:, None]
POM, NYLON = find_material("POM"), find_material("nylon")


@pytest.mark.parametrize("quantity", vdi_case())
def test_the_vdi_2736_case(quantity):
    found, published, tolerance = vdi_case()[quantity]
    assert found == pytest.approx(published, rel=tolerance)


def test_dry_tooth_temperature_by_hand():
    """100 W at 1 m/s with μ 0.2 and module 1: ΔT = 20 HV kϑ/(b z) ED^0.64."""
    pair = make_pair((20, 40), 1, 10, material=POM)
    flank, root = vdi2736.tooth_temperatures(pair, 1000, 100, 0.2, vdi2736.Cooling(25, duty=0.5))
    loss = 20 * vdi2736.ohlendorf_loss_factor(pair) * 0.6417
    assert (flank.pinion, root.wheel) == pytest.approx((25 + loss * 9000 / 200, 25 + loss * 2100 / 400), rel=1e-4)


def test_modulus_at_temperature():
    """Lin and Kuang's laws by hand at 293.15 K and 353.15 K."""
    assert vdi2736.at_temperature(NYLON, 80).youngs_modulus / 1850 == pytest.approx(0.6318 / 0.9910, rel=1e-3)
    assert vdi2736.at_temperature(POM, 80).youngs_modulus / 3200 == pytest.approx(1.1603 / 1.4908, rel=1e-3)
    assert vdi2736.at_temperature(find_material("steel"), 80).youngs_modulus == 206000
    with collect_notices() as notices:
        vdi2736.at_temperature(POM, 110)
    assert [notice.code for notice in notices] == ["too_hot"]
    for material, temperature in ((POM, 200), (Material(3000, 0.35), 60)):
        with pytest.raises(DesignError, match="modulus"):
            vdi2736.at_temperature(material, temperature)


def test_plastic_strengths_by_hand():
    assert vdi2736.plastic_strengths(POM, 40, 1e5)[0] == pytest.approx(2 * (26 - 4 + 40))
    assert vdi2736.plastic_strengths(NYLON, 0, 1e6) == pytest.approx((2 * (30 + 46), 36 + 54.954), rel=1e-4)


def test_even_wear_is_a_plain_gap_and_a_slope_moves_the_contact():
    flanks, row = WornFlanks(LIN_KUANG, POSITION), (100, 1, 0)
    even = flanks.bands(
        PerGear(*(own + depth for own, depth in zip(flanks.unworn(), (0.003, 0.004), strict=True))), 1e-3
    )
    radius = float(LIN_KUANG.path.reduced_radius(POSITION[row]))
    assert (even.gap[row], even.curvature[row]) == pytest.approx((0.007, 1 / radius), rel=1e-4)
    # A parabola on a slope s touches s·R away, and lower by s²·R/2.
    sloped = flanks.bands(PerGear(0.05 * flanks.from_tip.pinion[None], flanks.unworn().wheel), 1e-3)
    gear, roll = LIN_KUANG.pinion, LIN_KUANG.path.curvature_radii(POSITION[row]).pinion
    from_tip = (gear.roll_length(gear.tip_radius) ** 2 - roll**2) / (2 * gear.base_radius)
    assert sloped.gap[row] == pytest.approx(0.05 * from_tip - 0.05**2 * radius / 2, rel=1e-3)


@pytest.mark.parametrize("width", [0.1, 0.2, 0.4])
def test_contact_on_a_ridge_against_an_elastic_half_plane(width):
    """A smooth ridge, about as wide as the band or wider, solved cell by cell with the half-plane's logarithm."""
    pair, row, load, height = make_pair((30, 60), 1, 10, material=POM), (110, 1, 0), 10.0, 0.006
    modulus, radius = contact_modulus(pair), float(pair.path.reduced_radius(POSITION[row]))

    def worn(offset):
        return height * (1 - np.exp(-((offset / width) ** 2) / 2))

    x, cell = np.linspace(-0.3, 0.3, 201, retstep=True)
    ends = (x[:, None] - x + side * cell / 2 for side in (1, -1))
    kernel = -2 / (math.pi * modulus) * np.subtract(*(end * (np.log(np.abs(end) / 10) - 1) for end in ends))
    factor = np.linalg.cholesky(kernel)

    def solved(gap):
        def pressure(approach):
            return nnls(factor.T, np.linalg.solve(factor, approach - gap))[0]

        approach = brentq(lambda approach: pressure(approach).sum() * cell - load, 0, 0.05)
        return approach, pressure(approach).max()

    (new, _), (approach, peak) = solved(x**2 / (2 * radius)), solved(x**2 / (2 * radius) + worn(x))
    flanks, gear = WornFlanks(pair, POSITION), pair.pinion
    middle = (gear.roll_length(gear.tip_radius) ** 2 - pair.path.curvature_radii(POSITION[row]).pinion ** 2) / (
        2 * gear.base_radius
    )
    depth = PerGear(worn(flanks.from_tip.pinion - middle)[None], flanks.unworn().wheel)
    bands = flanks.bands(depth, load / (math.pi * modulus))
    assert math.sqrt(load * modulus * bands.curvature[row] / math.pi) == pytest.approx(peak, rel=0.1)
    assert bands.gap[row] == pytest.approx(approach - new, abs=0.2 * height)


def steady_loads(pair, line_load):
    on_path = (POSITION >= 0) & (pair.contact_ratio >= POSITION)
    return SimpleNamespace(force=on_path * line_load * pair.face_width, sliding=pair.path.sliding(POSITION))


def test_each_pass_removes_archards_depth():
    """dh = k (F/b) |1 − v_mate/v_own|, clear of the pitch point and of the ends of the path."""
    pair, flanks, loads = LIN_KUANG, WornFlanks(LIN_KUANG, POSITION), steady_loads(LIN_KUANG, 50)
    *_, last = wear_states(flanks, lambda _: loads, PerGear(1e-12, 3e-12), 1000, softness=1e-4, longest_step=1)
    position = np.array([0.3, 0.6, 1.2, 1.45])
    each = zip(pair.gears, pair.path.curvature_radii(position), pair.path.specific_sliding(position), strict=True)
    for side, (gear, roll, sliding) in enumerate(each):
        depth = np.interp(np.hypot(gear.base_radius, roll), flanks.radius[side][::-1], last.depth[side][0, ::-1])
        assert depth == pytest.approx((1e-12 * 1000, 3e-12 * 500)[side] * 50 * np.abs(sliding), rel=0.01)


@pytest.mark.parametrize("seed", range(12))
def test_any_pair_loses_the_volume_of_its_sliding_work(seed):
    pair = next(p for p in map(random_pair, range(100 * seed, 100 * seed + 100)) if _runs(p))
    flanks, loads = WornFlanks(pair, POSITION), steady_loads(pair, 20 * pair.pinion.module)
    soft = 1e-4 * pair.pinion.module
    *_, last = wear_states(flanks, lambda _: loads, PerGear(1e-12, 2e-12), 1e5, softness=soft, longest_step=1)
    work = (loads.force * np.abs(loads.sliding)).sum() / len(POSITION) * 2 * math.pi * 1e5
    assert flanks.volume(last.depth) == pytest.approx((1e-12 * work, 2e-12 * work), rel=1e-6)
    assert min(own.min() for own in last.depth) >= 0


def _runs(pair):
    try:
        check_pair(pair)
    except DesignError:
        return False
    return True


def test_failing_torque_is_the_first_crossing():
    torque = np.array([1.0, 2, 3, 4])
    root = np.array([100.0, 300, 200, 400])
    curves = StressCurves(torque, np.array([[root, root], [10 * np.sqrt(torque)] * 2]), torque)
    found = curves.failing_torque(np.array([[250, 500], [15, np.nan]]))
    assert found.ravel() == pytest.approx([1.75, np.nan, 2.25, np.nan], nan_ok=True)
    assert crossovers(torque, np.exp(torque), np.full(4, math.exp(2.4))) == pytest.approx([2.4])
