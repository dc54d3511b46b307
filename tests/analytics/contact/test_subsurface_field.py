"""The field under a sliding Hertz contact, and Blok's flash temperature."""

import math

import numpy as np
import pytest
from dynamic_cases import line_load_stress
from scipy.integrate import quad

from pitchline.analytics.contact.flash_temperature import flash_temperature, over_bloks, speeds_past_contact
from pitchline.analytics.contact.subsurface import contact_stress, stress_peak, stress_under_cells
from pitchline.geometry import DesignError, Material, PerGear, collect_notices, find_material

STEEL = find_material("steel")


def test_smith_and_lius_formulas_at_one_point():
    stress = contact_stress(0.3, 0.6, 0.2, 0.3)
    assert (stress.along, stress.normal, stress.shear) == pytest.approx((-0.304232, -0.828476, -0.166021), abs=1e-6)


def test_frictionless_peaks():
    shear = stress_peak(lambda stress: stress.largest_shear, 0, 0.3)
    assert (shear.value, shear.offset) == pytest.approx((0.3003, 0), abs=5e-5)
    assert shear.depth == pytest.approx(0.786, abs=5e-4)
    # Johnson, Contact Mechanics: yield starts at p0 = 1.79 Y, at a depth of 0.70 a.
    mises = stress_peak(lambda stress: stress.von_mises, 0, 0.3)
    assert (1 / mises.value, mises.depth) == pytest.approx((1.79, 0.70), abs=5e-3)


@pytest.mark.parametrize("seed", range(20))
def test_field_is_the_integral_of_line_loads_also_on_the_surface(seed):
    x, z, friction = np.random.default_rng(seed).uniform([-2, 0.01, 0], [2, 2, 0.6])
    for depth in (z, 0):
        stress = contact_stress(x, depth, friction, 0.3)
        assert (stress.along, stress.normal, stress.shear) == pytest.approx(
            line_load_stress(x, depth, friction), abs=1e-6
        )


def test_the_trailing_edge_is_in_tension():
    assert contact_stress([-1, 1], 0, 0.25, 0.3).along == pytest.approx([0.5, -0.5])


@pytest.mark.parametrize("friction", [0.1, 0.25, 0.3, 0.5])
def test_the_peak_is_the_larger_of_two_local_ones(friction):
    dense = contact_stress(np.linspace(-1.2, 1.2, 481), np.linspace(0, 1, 201)[:, None], friction, 0.3).von_mises
    peak = stress_peak(lambda stress: stress.von_mises, friction, 0.3)
    assert dense.max() <= peak.value + 1e-9 < dense.max() + 1e-4
    assert (peak.depth == 0) == (dense[0].max() == dense.max())


def test_points_above_the_surface_are_refused():
    with pytest.raises(DesignError, match="depth"):
        contact_stress(0, -0.1, 0, 0.3)


def test_flash_temperature_is_that_of_a_fast_moving_heat_source():
    """Each flank is a half-space that conducts only downwards; at equal speeds each takes half of the heat."""
    load, a, speed, sliding, friction = 300.0, 0.2, 5000.0, 1.0, 0.05
    effusivity = math.sqrt(STEEL.conductivity * STEEL.density * STEEL.specific_heat)
    peak_flux = friction * sliding * 2 * load / (math.pi * a) / 2

    def rise(x):
        history = quad(lambda s: math.sqrt(1 - s * s), -1, x, weight="alg", wvar=(0, -0.5))[0]
        return peak_flux * history * math.sqrt(a / (math.pi * speed)) / effusivity

    speeds = PerGear(np.array([speed + sliding]), np.array([speed]))
    found = flash_temperature(PerGear(STEEL, STEEL), friction, np.array([load]), np.array([a]), speeds)
    assert found[0] == pytest.approx(max(map(rise, np.linspace(0.5, 0.8, 31))), rel=3e-3)


def test_slow_flanks_warn_and_missing_data_is_refused():
    arguments = 0.05, np.array([300.0]), np.array([0.2]), PerGear(np.array([20.0]), np.array([10.0]))
    with collect_notices() as notices:
        flash_temperature(PerGear(STEEL, STEEL), *arguments)
    assert "Péclet" in notices[0].message
    with pytest.raises(DesignError, match="conductivity"):
        flash_temperature(PerGear(STEEL, Material(2e5, 0.3)), *arguments)


@pytest.mark.parametrize("friction", [0, 0.3])
def test_cells_under_hertzs_pressure_give_smith_and_lius_field(friction):
    edges = -np.cos(np.linspace(0, np.pi, 161))
    pressure = np.diff(edges * np.sqrt(1 - edges**2) + np.arcsin(edges)) / 2 / np.diff(edges)
    offset, depth = np.linspace(-1.47, 1.47, 23), np.array([[0], [0.05], [0.4], [2]])
    summed, closed = (
        stress_under_cells(edges, pressure, friction, 0.3, offset, depth),
        contact_stress(offset, depth, friction, 0.3),
    )
    for component in ("along", "axial", "normal", "shear"):
        assert getattr(summed, component) == pytest.approx(getattr(closed, component), abs=0.025)


def test_an_even_pressure_flashes_as_a_band_source_does():
    # Jaeger: 2/√π for an even source, where Blok has 1.11 for an elliptical one.
    edges = -np.cos(np.linspace(0, np.pi, 49))[None]
    assert over_bloks(edges, np.ones((1, 48))) == pytest.approx(2 / np.sqrt(np.pi) / 1.11, rel=0.005)


def test_involutes_pass_their_contact_at_their_rolling_speeds():
    found = speeds_past_contact(np.array(3 * 10 - 2 * 25), 3 + 2, PerGear(np.array(1 / 10), np.array(1 / 25)))
    assert found == pytest.approx((3 * 10, 2 * 25))
