"""What a shaft adds to the gap between the flanks, by Pitchline and by CalculiX under the same solved loads.

CalculiX solves the gear twice on one mesh, on its shaft and on a rigid bore. The difference is what the shaft adds,
and the coarse mesh's own error under the loads drops out of it.
"""

from dataclasses import dataclass, replace

import numpy as np
from gears import make_pair
from shaft_solid import SolidShaft

from pitchline.fem import ContactModel
from pitchline.geometry import Bearing, Body, GearPair, Shaft, ShaftSection


@dataclass(frozen=True)
class ShaftCase:
    pair: GearPair
    torques: tuple[float, ...]
    """N·mm"""
    size: float
    """Of CalculiX's elements along the face, in mm."""


def _mounted(pair, side, sections, gear_at, torque_at, bearings, **changes):
    sections = [ShaftSection(*section) for section in sections]
    shaft = Shaft(sections=sections, gear_at=gear_at, torque_at=torque_at, bearings=bearings)
    return replace(pair, **{side: replace(getattr(pair, side), shaft=shaft, **changes)})


_HOLLOW = [(50, 40, 24), (110, 50, 24), (60, 44, 24)]
_SPRUNG = Bearing(at=20, axial=True), Bearing(at=200, stiffness=300e3)
SHAFT_CASES = {
    "Wide helical pinion, cut on an overhung shaft": ShaftCase(
        _mounted(
            make_pair((17, 40), 3, 54, helix=25),
            "pinion",
            [(170, 42)],
            gear_at=143,
            torque_at=0,
            bearings=(Bearing(at=15, axial=True), Bearing(at=100)),
            bore=0,
        ),
        (400e3, -400e3),
        9,
    ),
    "Helical wheel, fitted on a stepped hollow shaft": ShaftCase(
        _mounted(make_pair((20, 31), 3.5, 40, helix=20), "wheel", _HOLLOW, 80, 220, _SPRUNG), (400e3, -400e3), 8
    ),
    "The same with its web to one side": ShaftCase(
        _mounted(
            make_pair((20, 31), 3.5, 40, helix=20),
            "wheel",
            _HOLLOW,
            80,
            220,
            _SPRUNG,
            body=Body(rim_diameter=88, hub_diameter=66, web_width=12, web_offset=-8),
        ),
        (400e3,),
        8,
    ),
    "Spur pinion twice as wide as its diameter": ShaftCase(
        _mounted(
            make_pair((16, 40), 3, 96),
            "pinion",
            [(190, 36)],
            gear_at=85,
            torque_at=190,
            bearings=(Bearing(at=15, axial=True), Bearing(at=155)),
            bore=0,
        ),
        (400e3,),
        12,
    ),
}


@dataclass(frozen=True)
class ShaftComparison:
    """Each field but the first two is Pitchline's, and then CalculiX's."""

    torque: float
    face: np.ndarray
    """The strips that carry load."""
    gap: np.ndarray
    """(2, strips), in µm on the base circle: the mean over a strip's contacts."""
    bearing_load: np.ndarray
    """(2, bearings): radial, in N."""

    @property
    def lag(self):
        return self.gap.mean(axis=1)

    @property
    def tilt(self):
        """Of the straight line through the gap, over the strips that carry load."""
        return np.polyfit(self.face, self.gap.T, 1)[0] * np.ptp(self.face)

    @property
    def shape_error(self):
        """The largest difference between the gaps less their means, in µm."""
        ours, theirs = self.gap - self.lag[:, None]
        return float(np.abs(ours - theirs).max())


def compared(case, folder, mesh="normal"):
    side = 0 if case.pair.pinion.shaft else 1
    solid, found, unit_loads, loads = SolidShaft(case.pair.gears[side], case.size), [], [], []
    for torque in case.torques:
        model = ContactModel(case.pair if torque > 0 else case.pair.on_coast_flanks(), mesh=mesh)
        solution = model.solve(abs(torque), [0.6])
        touching = solution.force[0] > 0
        z, pinion = np.broadcast_to(model.face, touching.shape)[touching], case.pair.pinion
        force = (solution.transverse_force * solution.touch.arm.pinion)[0][touching] / pinion.base_radius
        # Seen from +z the pinion turns clockwise, so a positive torque pushes both gears' teeth anticlockwise.
        unit_loads.append(solid.flank_loads(solution.touch.radius[side][0][touching], z, np.sign(torque)))
        loads.append(np.einsum("p,pna->na", force, unit_loads[-1]))
        found.append((z, solution.shafts.gap[0][touching], np.hypot(*solution.shafts.each[side].bearing_load[:, :2].T)))
    moved, bearing_loads = solid.on_bearings(np.array(loads), folder)
    moved -= solid.on_rigid_bore(np.array(loads), folder)
    comparisons = []
    for number, (z, ours, on_bearings) in enumerate(found):
        theirs = np.einsum("pna,na->p", unit_loads[number], moved[number])
        face, strip = np.unique(z, return_inverse=True)
        gap = 1000 * np.array([np.bincount(strip, each) for each in (ours, theirs)]) / np.bincount(strip)
        comparisons.append(
            ShaftComparison(case.torques[number], face, gap, np.array([on_bearings, bearing_loads[number]]))
        )
    return comparisons
