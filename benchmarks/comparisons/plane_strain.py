"""Plane strain against the solid model, by face width."""

from collections.abc import Iterator

from gears import make_pair
from measuring import markdown_table

from pitchline.analytics.tooth.free_faces import plane_strain_error
from pitchline.fem import ContactModel

_GEARS = ((20, 0.3), (50, -0.1))


def _rows() -> Iterator[list[str]]:
    for width in (2, 4, 8, 12, 20):
        roots, stiffnesses = [], []
        for teeth, shift in _GEARS:
            pair = make_pair((teeth, teeth), 3, 3 * width, shift=(shift, shift))
            torque = 150 * pair.face_width * pair.pinion.reference_radius
            plane, solid = (ContactModel(pair, kind).solve(torque, 24) for kind in ("plane_strain", "solid"))
            roots.append(plane.root_stress.pinion.max() / solid.root_stress.pinion.max() - 1)
            stiffnesses.append(plane.mesh_stiffness.mean() / solid.mesh_stiffness.mean() - 1)
        said = plane_strain_error(pair)
        cells = roots, [said.root_stress], stiffnesses, [said.stiffness]
        yield [str(width), *(" / ".join(f"{100 * value:+.1f}" for value in cell) for cell in cells)]


def section() -> str:
    headings = ["Face (modules)", "Root stress", "The report says", "Mean stiffness", "The report says"]
    return f"""
## Plane strain against the solid model

Plane strain holds the end faces, which are really free. These are its deviations from the solid model in %, for twin
steel gears of 20 / 50 teeth. The report's figures were taken from other gears.

{markdown_table(headings, list(_rows()))}
"""
