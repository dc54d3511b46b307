"""Gears with a rim, a web and a hub, and what other solvers find for them.

`WEBBED` and `WEBBED_MODES` come from the solver of `resolved_cases`, in its units. CalculiX gives the same frequencies.
"""

import re
from dataclasses import replace

import ccx
import numpy as np
from calculix_cases import Case
from gears import make_pair
from resolved_cases import FaceCase
from running import workflow
from scipy.spatial import KDTree

from pitchline.fem import ContactModel
from pitchline.fem.meshing.sector import MeshSizes
from pitchline.fem.meshing.web import planes_with_web
from pitchline.fem.meshing.whole_gear import sector_for, whole_gear, with_middles
from pitchline.geometry import Body, tooth_outline
from pitchline.geometry.cutting.fillet import form
from pitchline.geometry.tooth.flank import flank_angle
from pitchline.geometry.tooth.outline import flank_points, turned
from pitchline.pipeline import load_workflow, run
from pitchline.pipeline.exchange.solver.deck import Deck
from pitchline.pipeline.exporting import export
from pitchline.pipeline.solving.case import Case as Variant


def with_web(pair, rim_diameter, hub_diameter, web_width, web_offset=0.0):
    """On the wheel."""
    body = Body(rim_diameter=rim_diameter, hub_diameter=hub_diameter, web_width=web_width, web_offset=web_offset)
    return replace(pair, wheel=replace(pair.wheel, body=body))


SPUR = make_pair((22, 50), 4, 40, bore=(35, 45))
CENTRAL, AT_ONE_END = (with_web(SPUR, 170, 70, 10, offset) for offset in (0, 15))

WEBBED_TOLERANCE = {"transmission_error": 0.025, "root_stress": 0.04, "strip_load": 0.05}
WEBBED = [
    FaceCase(
        Case("22/50, a central web", CENTRAL, 0.83, 512.72, 40, root_stress=(196, 182)),
        (306, 306, 312, 317, 317, 312, 306, 306),
        WEBBED_TOLERANCE["strip_load"],
    ),
    FaceCase(
        Case("22/50, a web at one end", AT_ONE_END, 0.83, 408.09, 40, root_stress=(216, 198)),
        (117, 157, 193, 228, 262, 297, 336, 384),
        WEBBED_TOLERANCE["strip_load"],
    ),
]
FREQUENCY_TOLERANCE = 0.015
WEBBED_MODES = {
    "a central web": (CENTRAL.wheel, (1106, 1106, 1489, 1806, 1806, 2750, 4504, 4504, 6226, 6226)),
    "a web at one end": (AT_ONE_END.wheel, (1016, 1017, 1490, 1714, 1714, 2543, 4037, 4037, 4874, 4874)),
}


def small(body, analyses=None, torque=50, **pair):
    """A workflow that CalculiX solves in a minute. The wheel has the body."""
    wheel = {"teeth": 21, "profile_shift": 0, "bore": 16, "body": body}
    gears = {"module": 2.5, "face_width": 12, "pinion": {"teeth": 17, "profile_shift": 0.3, "bore": 24}, "wheel": wheel}
    analyses = analyses or {"static": {"positions": [0.7]}, "checks": False}
    return workflow(pair=gears | pair, load={"torque": torque}, analyses=analyses, model={"mesh": "coarse"})


OFFSET_WEB = {"rim_diameter": 38, "hub_diameter": 22, "web_width": 4, "web_offset": 4}
HELICAL_DECK = small(OFFSET_WEB, helix_angle=15)
_MODES = {"modal": {"modes": 8, "of": ["wheel"]}}
MODAL_DECKS = {
    "double helical, a web across one side of the groove, no hub": small(
        {"rim_diameter": 42, "hub_diameter": 16, "web_width": 4, "web_offset": -2},
        _MODES,
        helix_angle=25,
        double_helical={"gap": 3},
    ),
    "helical, free": small(OFFSET_WEB, {"modal": _MODES["modal"] | {"bore": "free"}}, helix_angle=15),
}


def deck_deviations(source, folder):
    """Ours against CalculiX on the exported contact deck. The share of the load at z < 0 differs by a difference."""
    (deck,) = export(source, "inp", folder).files
    printed, layers, theirs = ccx.solve_by_layers(deck)
    variant = Variant(load_workflow(source).variants[0])
    solution = variant.model.solve(variant.torque, source["analyses"]["static"]["positions"])
    ours, below = solution.force[0].sum(axis=0), np.clip(-layers[:, 0] / np.ptp(layers, axis=1), 0, 1)
    return {
        "transmission_error": 1000 * solution.transmission_error[0] / ccx.transmission_error(printed) - 1,
        "share_of_one_half": ours[solution.model.face < 0].sum() / ours.sum() - below @ theirs / theirs.sum(),
    }


def deck_frequencies(source, folder):
    """Ours, and those of CalculiX on the exported modal deck."""
    (deck,) = export(source, "inp", folder).files
    return run(source).variants["base"].modal.wheel.frequency_hz, ccx.frequencies(ccx.solve(deck))[-8:]


THIN_RIM = with_web(make_pair((18, 18), 4, 20, bore=(30, 24)), 58, 24, 3, 8.5)
"""Half a module thick, on a web at one end."""
RIM_TOLERANCE = WEBBED_TOLERANCE["root_stress"]


def rim_stresses(pair, position, folder):
    """Ours and CalculiX's, each (gaps along the path, highest and lowest), in MPa.

    CalculiX solves the whole wheel of a spur pair under our contact forces.
    """
    solution = ContactModel(pair).solve(1e5, [position])
    gear, rim = pair.wheel, solution.rim_stress.wheel
    sizes = MeshSizes(flank=0.9, fillet=0.4, growth=0.9, hub=0.5, corner=0.8)
    planes = planes_with_web(gear, gear.face_width * np.linspace(-0.5, 0.5, 5), sizes.corner)
    mesh = whole_gear(gear, sector_for(gear, sizes), with_middles(planes))
    deck = Deck("rim", [])
    deck.gear("GEAR", mesh, gear.material, "C3D15")
    deck.card("BOUNDARY", ["GEAR_BORE", 1, 3])
    deck.card("STEP")
    deck.card("STATIC")
    deck.card("CLOAD", *_nodal_loads(solution, deck.points))
    deck.card("EL FILE", ["S"])
    deck.card("END STEP")
    path = folder / "rim.inp"
    path.write_text(deck.text())
    ccx.solve(path)
    principal = _principal_stresses(path.with_suffix(".frd"), len(deck.points))

    trace = KDTree(_root_trace(gear))
    theirs = np.zeros((gear.teeth, 2))
    for tooth in range(gear.teeth):
        # The wheel's teeth follow each other anticlockwise along the path.
        flat = [turned(deck.points[:, :2], (tooth - side) * gear.pitch_angle) * [1 - 2 * side, 1] for side in (0, 1)]
        in_gap = np.any([trace.query(points, distance_upper_bound=0.02)[0] < np.inf for points in flat], axis=0)
        theirs[tooth] = principal[in_gap, 2].max(), principal[in_gap, 0].min()
    ours = rim.on_ring(0)
    return np.column_stack([ours.max(axis=(1, 2)), ours.min(axis=(1, 2))]), theirs


def _root_trace(gear):
    """From the middle of the gap to the form circle."""
    outline = tooth_outline(gear, 2000)
    return outline[(outline[:, 0] > 0) & (np.hypot(*outline.T) <= form(gear).radius)]


def _nodal_loads(solution, points):
    """Each contact force on the nodes round its point, with its moment kept."""
    gear, tree, forces = solution.model.pair.wheel, KDTree(points), np.zeros((len(points), 2))
    for pair, strip in zip(*np.nonzero(solution.force[0]), strict=True):
        radius, angle = (both.wheel[0, pair, strip] for both in (solution.touch.radius, solution.touch.pressure_angle))
        slope, turn = angle - flank_angle(gear, radius), -pair * gear.pitch_angle
        at = np.append(turned(flank_points(gear, radius), turn), solution.model.face[strip])
        near = tree.query(at, 16)[1]
        weights = np.linalg.lstsq(np.vstack([np.ones(16), (points[near] - at).T]), [1, 0, 0, 0], rcond=1e-6)[0]
        push = turned(-np.array([np.cos(slope), np.sin(slope)]), turn) * solution.force[0, pair, strip]
        forces[near] += np.outer(weights, push)
    return [[node, axis + 1, float(forces[node, axis])] for node, axis in zip(*np.nonzero(forces), strict=True)]


def _principal_stresses(path, count):
    """(node number, 3), rising."""
    block = path.read_text().partition(" -4  STRESS")[2].partition("\n -3")[0]
    stress = np.zeros((count, 6))
    for line in re.findall(r"^ -1.*", block, re.MULTILINE):
        stress[int(line[3:13])] = [float(line[13 + 12 * column :][:12]) for column in range(6)]
    return np.linalg.eigvalsh(stress[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]])
