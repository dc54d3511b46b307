"""The gear with the shaft inside it, as a body of revolution.

A gear is too short and thick for a beam. What a shaft changes in it is confined to the first two Fourier terms round
the axis: twist and stretch, and bending and shear. The gear's own tables hold those for a rigid bore. So they are
solved here twice on one mesh, on the shaft and on that bore, and the difference is what the shaft adds.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from pitchline.fem.bodies.elasticity import lame_parameters
from pitchline.geometry import Gear, Material
from pitchline.geometry.common import Array
from pitchline.geometry.mounting.shaft import SAME_PLACE

from .beam import from_one_plane

_TEETH_IN_TWIST = 0.2
"""Modules above the root circle up to which the teeth count as solid, as in ISO 6336-1 annex E."""
_VOID = 1e-9
"""The share of stiffness that stands for no material."""
_GAUSS = np.polynomial.legendre.leggauss(3)


class _Line(NamedTuple):
    """Quadratic elements along the radius or the axis."""

    edges: Array

    @property
    def points(self) -> Array:
        return np.asarray(self.edges[:-1, None] + np.outer(np.diff(self.edges), (_GAUSS[0] + 1) / 2)).ravel()

    @property
    def weights(self) -> Array:
        return np.outer(np.diff(self.edges), _GAUSS[1] / 2).ravel()

    def shapes(self, at: Array) -> tuple[Array, Array]:
        """(places, nodes): the value and the slope of each shape function."""
        element = np.clip(np.searchsorted(self.edges, at) - 1, 0, len(self.edges) - 2)
        length = np.diff(self.edges)[element]
        t = (at - self.edges[element]) / length
        value, slope = np.zeros((2, len(at), 2 * len(self.edges) - 1))
        nodes = np.arange(len(at)), 2 * element + np.arange(3)[:, None]
        value[nodes] = (1 - t) * (1 - 2 * t), 4 * t * (1 - t), t * (2 * t - 1)
        slope[nodes] = np.array([4 * t - 3, 4 - 8 * t, 4 * t - 1]) / length
        return value, slope


class _Section(NamedTuple):
    """Where a mean motion is read, and its load applied: weights on the nodes along the radius and the axis."""

    shift: Array
    turn: Array
    along: Array
    z: float

    def readings(self, wave: int) -> Array:
        """(2, unknowns), in the order of `from_one_plane`."""
        shift, turn = (np.kron(radial, self.along) for radial in (self.shift, self.turn))
        if wave == 0:
            return np.array([np.kron([0, 0, 1], shift), np.kron([0, 1, 0], turn)])
        return np.array([np.kron([0.5, -0.5, 0], shift), np.kron([0, 0, -1], turn)])


def seat_compliance(gear: Gear, face: Array) -> Array:
    """(places, 6, places, 6), with the shaft held at the −z end face.

    The first place is the shaft at the +z end face. The others are the gear at each z of `face`, from its mid-face.
    """
    seat = _Seat(gear)
    places = [seat.end(1), *(seat.rim(z) for z in face)]
    return from_one_plane(seat.compliance(1, places), seat.compliance(0, places))


class _Seat:
    """The unknowns are the amplitudes of the radial, the circumferential and the axial displacement at each node."""

    def __init__(self, gear: Gear) -> None:
        self._gear, self._half = gear, gear.overall_width / 2
        self._solid_radius = gear.root_radius + _TEETH_IN_TWIST * gear.module
        self._radial, self._axial = self._radial_line(), self._axial_line()
        (value, slope), (its_value, its_slope) = (
            map(sparse.csr_array, line.shapes(line.points)) for line in (self._radial, self._axial)
        )
        radius, z = (grid.ravel() for grid in np.meshgrid(self._radial.points, self._axial.points, indexing="ij"))
        self._by_r, self._by_z = sparse.kron(slope, its_value, "csr"), sparse.kron(value, its_slope, "csr")
        self._over_r = sparse.diags_array(1 / radius) @ sparse.kron(value, its_value, "csr")
        moduli = self._moduli(radius, z) * radius * np.kron(self._radial.weights, self._axial.weights)
        self._law = sparse.block_array(
            [[sparse.diags_array(each) if each.any() else None for each in row] for row in moduli], format="csr"
        )

    def _joint(self, sign: int) -> tuple[float, float]:
        """The radii between which the shaft beside an end face is joined to it."""
        gear, shaft = self._gear, self._gear.shaft
        assert shaft
        beside, within = (shaft.section_at(shaft.gear_at + sign * (self._half + way * SAME_PLACE)) for way in (2, -2))
        largest = gear.bore_radius if gear.bore != 0 else self._solid_radius
        inner, outer = max(beside.bore, within.bore) / 2, min(beside.diameter / 2, largest)
        return (inner, outer) if outer > 1.02 * inner else (within.bore / 2, largest)

    def _radial_line(self) -> _Line:
        gear, joints = self._gear, (*self._joint(-1), *self._joint(1))
        radii = [gear.bore_radius, self._solid_radius, max(gear.tip_radius, self._solid_radius + gear.module), *joints]
        radii += [section.bore / 2 for section in gear.seat_sections]
        radii += [gear.body.hub_diameter / 2, gear.body.rim_diameter / 2] if gear.body else []
        # Even steps across the shaft, and beyond it steps in proportion to the radius.
        scale = min(joints[1], joints[3])
        return _Line(scale * np.sinh(_divided(np.arcsinh(np.array(radii) / scale), 0.25)))

    def _axial_line(self) -> _Line:
        gear, shaft = self._gear, self._gear.shaft
        assert shaft
        places = [-self._half, self._half, *(step - shaft.gear_at for step in shaft.steps)]
        places += [*gear.body.web_faces] if gear.body else []
        places += [-gear.helix_gap / 2, gear.helix_gap / 2] if gear.helix_gap else []
        # Closer towards the end faces, where the shaft's load enters.
        angles = np.arcsin(np.clip(np.array(places) / self._half, -1, 1) * 0.95)
        count = min(6 + 2 * self._half / gear.root_radius, 14)
        return _Line(self._half / 0.95 * np.sin(_divided(angles, np.ptp(angles) / count)))

    def _moduli(self, radius: Array, z: Array) -> Array:
        """(6, 6, points), for the strains rr, θθ, zz, rz, rθ and θz."""
        gear, shaft = self._gear, self._gear.shaft
        assert shaft
        hollow = np.array([shaft.section_at(shaft.gear_at + place).bore / 2 for place in self._axial.points])
        is_there = radius > np.resize(hollow, len(radius))
        if body := gear.body:
            is_beside_web = (z < body.web_faces[0]) | (z > body.web_faces[1])
            is_there &= ~(is_beside_web & (2 * radius > body.hub_diameter) & (2 * radius < body.rim_diameter))
        is_shaft = (radius < gear.bore_radius) & (gear.bore != 0)
        solid = np.where(is_shaft, _isotropic(gear.shaft_material), _isotropic(gear.material))
        # The teeth are ribs: they stiffen the gear in bending, but carry nothing round it.
        modulus, shear = gear.material.youngs_modulus, gear.material.shear_modulus
        along_axis = modulus * math.cos(gear.base_helix_angle) ** 4
        ribs = np.diag([modulus, 0, along_axis, shear, shear / 100, 0])[..., None]
        thinner = 2 * (radius - gear.reference_radius) * math.tan(gear.pressure_angle)
        filled = np.clip((gear.tooth_thickness - thinner) / (math.pi * gear.module), 0.05, 1)
        filled = np.where(np.abs(z) < (gear.helix_gap or 0) / 2, _VOID, filled)
        return np.where(radius > self._solid_radius, ribs * filled, solid * np.where(is_there, 1, _VOID))

    def end(self, sign: int) -> _Section:
        inner, outer = self._joint(sign)
        radius = self._radial.points
        area = self._radial.weights * radius * ((inner < radius) & (radius < outer))
        value, z = self._radial.shapes(radius)[0], sign * self._half
        along = self._axial.shapes(np.array([z]))[0][0]
        return _Section(area @ value / area.sum(), area * radius @ value / (area @ radius**2), along, z)

    def rim(self, z: float) -> _Section:
        value = self._radial.shapes(np.array([self._solid_radius]))[0][0]
        return _Section(value, value / self._solid_radius, self._axial.shapes(np.array([z]))[0][0], z)

    def _stiffness(self, wave: int) -> sparse.csc_array:
        by_r, by_z, over_r = self._by_r, self._by_z, self._over_r
        strains = sparse.block_array(
            [
                [by_r, None, None],
                [over_r, wave * over_r, None],
                [None, None, by_z],
                [by_z, None, by_r],
                [-wave * over_r, by_r - over_r, None],
                [None, by_z, -wave * over_r],
            ],
            format="csr",
        )
        return sparse.csc_array(strains.T @ (self._law @ strains) * (math.pi if wave else 2 * math.pi))

    def compliance(self, wave: int, places: list[_Section]) -> Array:
        """(places, 2, places, 2) of the Fourier term with so many waves round the axis."""
        stiffness, start = self._stiffness(wave), self.end(-1)
        own = np.array([place.readings(wave) for place in places])
        rigid = np.array([[[1, wave * (place.z - start.z)], [0, 1]] for place in places])
        from_start = (own - rigid @ start.readings(wave)).reshape(2 * len(places), -1)
        # Those loads are balanced, so springs that stop the two rigid motions carry nothing.
        springs = np.zeros((3, stiffness.shape[0] // 3))
        springs[1:, np.kron(start.turn, start.along).argmax()] = self._gear.material.youngs_modulus * self._half
        total = _work(stiffness + sparse.diags_array(springs.ravel()), from_start)

        on_bore = 2 * np.abs(self._radial.edges - self._gear.bore_radius).argmin()
        nodes = np.arange(stiffness.shape[0]).reshape(3, 2 * len(self._radial.edges) - 1, -1)
        outside = nodes[:, on_bore + 1 :].ravel()
        total[2:, 2:] -= _work(stiffness[outside][:, outside], own[1:].reshape(-1, own.shape[2])[:, outside])
        return total.reshape(len(places), 2, len(places), 2)


def _work(stiffness: sparse.csc_array, loads: Array) -> Array:
    """What each of the loads does on the displacements of each."""
    factor = splu(stiffness.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    return np.asarray(loads @ factor.solve(loads.T))


def _divided(breaks: Array, step: float) -> Array:
    """From the first break to the last, through all of them but near twins, in steps of about this size or less."""
    kept = np.sort(breaks)
    kept = kept[np.diff(kept, prepend=-np.inf) > 1e-3 * step]
    parts = [np.linspace(low, high, math.ceil((high - low) / step) + 1)[1:] for low, high in pairwise(kept)]
    return np.concatenate([kept[:1], *parts])


def _isotropic(material: Material) -> Array:
    lam, mu = lame_parameters(material)
    return np.asarray(np.diag([2 * mu] * 3 + [mu] * 3) + np.pad(np.full((3, 3), lam), (0, 3)))[..., None]
