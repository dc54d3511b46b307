"""`pitchline view`: a run's fields in a pyvista window."""

import math
import os
import sys
from collections.abc import Callable
from typing import Any

import numpy as np
import pyvista

from pitchline.fem import Field
from pitchline.fem.bodies.elasticity import largest_principal, von_mises
from pitchline.geometry import SolveError
from pitchline.geometry.common import Array
from pitchline.pipeline.reading.units import UM
from pitchline.pipeline.report.blocks.contact_scenes import cut_on_shafts
from pitchline.pipeline.report.blocks.scene import Part
from pitchline.pipeline.report.drawing import COLOURS, INK, outline_of, surface_of
from pitchline.pipeline.solving.case import Case

from .subjects import Subject, cycle_step

_DISPLACEMENT = "displacement (um)"
QUANTITIES: dict[str, Callable[[Field], Array]] = {
    "von Mises stress (MPa)": lambda field: von_mises(field.stress),
    "largest principal stress (MPa)": lambda field: largest_principal(field.stress),
    _DISPLACEMENT: lambda field: np.linalg.norm(field.displacement, axis=1) / UM,
}
_KEYS = "Left, Right: variant or mode    Up, Down: field    Space: play    q: quit"
_FRAMES = 24


def _mesh_lag(case: Case) -> Array:
    """The shafts are not shown, so their part of the transmission error is not either."""
    return np.asarray(case.cycle.transmission_error - case.cycle.shaft_lag)


class Viewer:
    """The window's state. The keys and sliders call its methods, and so may a script."""

    def __init__(self, subjects: list[Subject], off_screen: bool = False) -> None:
        self.subjects = subjects
        self.subject = 0
        self.quantity = 0
        self.share = 0.0
        self.exaggeration = 0.0 if subjects[0].case else 0.5
        self.playing = False
        self.surfaces: list[Any] = []
        self._at_rest: list[Array] = []
        plotter = pyvista.Plotter(off_screen=off_screen, window_size=[1200, 800], title="Pitchline")
        self.plotter = plotter
        plotter.set_background("white")
        plotter.enable_parallel_projection()
        plotter.add_text(_KEYS, position="upper_right", font_size=8, color="#5b6673")
        self._position = self._slider("Position in the cycle", self.set_share, 0.05, self.share)
        self._scale = self._slider("Deformation", self.set_exaggeration, 0.55, self.exaggeration)
        keys: dict[str, Callable[[], None]] = {
            "Right": lambda: self.choose(self.subject + 1),
            "Left": lambda: self.choose(self.subject - 1),
            "Down": lambda: self.set_quantity(self.quantity + 1),
            "Up": lambda: self.set_quantity(self.quantity - 1),
            "space": self.toggle,
        }
        for key, action in keys.items():
            plotter.clear_events_for_key(key)
            plotter.add_key_event(key, action)
        self.choose(0)

    @property
    def shown(self) -> Subject:
        return self.subjects[self.subject]

    def choose(self, index: int) -> None:
        before = self.shown
        self.subject = index % len(self.subjects)
        other_kind = bool(before.case) != bool(self.shown.case)
        if other_kind:
            self.share = 0.0
            self.exaggeration = 0.0 if self.shown.case else 0.5
        aim = other_kind or not self.surfaces or not self.shown.case
        self._load()
        if aim:
            self._aim()
        self._pose()

    def set_quantity(self, index: int) -> None:
        self.quantity = index % len(QUANTITIES)
        self._load()
        self._pose()

    def set_share(self, share: float) -> None:
        self.share = share % 1
        if self.shown.case:
            self._load()
        self._pose()

    def set_exaggeration(self, value: float) -> None:
        self.exaggeration = value
        self._pose()

    def toggle(self) -> None:
        self.playing = not self.playing

    def tick(self, *_: object) -> None:
        if self.playing:
            self.set_share(self.share + 1 / _FRAMES)

    def _slider(self, title: str, action: Callable[[float], None], left: float, value: float) -> Any:
        def moved(value: float) -> None:
            if self.surfaces:
                action(value)

        ends = {"pointa": (left, 0.07), "pointb": (left + 0.3, 0.07), "tube_width": 0.006, "slider_width": 0.02}
        return self.plotter.add_slider_widget(
            moved, (0, 1), value=value, title=title, color="black", fmt="%.2f", title_height=0.02, **ends
        )

    def _load(self) -> None:
        fields = self.shown.fields(self.share)
        case = self.shown.case
        label = list(QUANTITIES)[self.quantity] if case else _DISPLACEMENT
        values = [QUANTITIES[label](field) for field in fields]
        top = max(float(part.max()) for part in values)
        if not case:
            label = "relative motion"
            values = [part / top for part in values]
            top = 1.0
        elif label != _DISPLACEMENT:
            # Under a concentrated load the stress depends on the mesh, so the scale ends near the root's.
            top = 1.1 * max(float(stress.max()) for stress in case.cycle.root_stress)
        motions = [field.displacement for field in fields]
        if case:
            # The pinion's lead is exaggerated with the deflections, or the flanks would part.
            lead = _mesh_lag(case)[cycle_step(case, self.share)] / case.pair.pinion.base_radius
            motions[0] = motions[0] + lead * np.cross(fields[0].points, [0, 0, -1 if case.coasting else 1])
        skins = [
            surface_of(Part(field.points, field.cell_type, field.cells, part), motion=motion)
            for field, part, motion in zip(fields, values, motions, strict=True)
        ]
        self.surfaces = [pyvista.wrap(shape) for shape in (*skins, *map(outline_of, skins))]
        self._at_rest = [surface.points.copy() for surface in self.surfaces]
        for title in list(self.plotter.scalar_bars.keys()):
            self.plotter.remove_scalar_bar(title, render=False)
        self.plotter.remove_actor([actor for name, actor in self.plotter.actors.items() if name.startswith("part")])
        bar: dict[str, Any] = {
            "title": f"{label}\n",
            "color": "black",
            "fmt": "%.3g",
            "position_x": 0.2,
            "position_y": 0.14,
            "height": 0.09,
            "title_font_size": 16,
            "label_font_size": 14,
        }
        paint = {"scalars": "values", "cmap": COLOURS, "clim": (0, top), "scalar_bar_args": bar, "ambient": 0.25}
        for number, surface in enumerate(self.surfaces):
            style = paint if number < len(skins) else {"color": INK}
            self.plotter.add_mesh(surface, name=f"part {number}", reset_camera=False, render=False, **style)
        for number, core in enumerate(cut_on_shafts(case.cycle, (0, 1)) if case else ()):
            shape = pyvista.wrap(surface_of(core))
            self.plotter.add_mesh(
                shape, color="lightgrey", name=f"part core {number}", reset_camera=False, render=False
            )

    def _aim(self) -> None:
        flat = not np.ptp(self._at_rest[0][:, 2])
        self.plotter.view_vector((0, 0, 1) if flat else (0.45, 0.25, 1), (0, 1, 0))
        if case := self.shown.case:
            camera = self.plotter.camera
            pitch_point = np.array([0, case.pair.working_radius.pinion, 0])
            camera.position = tuple(pitch_point + camera.position - camera.focal_point)
            camera.focal_point = tuple(pitch_point)
            camera.parallel_scale = 6 * case.pair.pinion.module + (0 if flat else case.pair.face_width / 4)

    def _pose(self) -> None:
        """At full travel of its slider the largest motion is a module, or a tenth of a vibrating gear."""
        case = self.shown.case
        largest = max(float(np.linalg.norm(surface["motion"], axis=1).max()) for surface in self.surfaces)
        if case:
            step = cycle_step(case, self.share)
            factor = self.exaggeration * case.pair.pinion.module / float(_mesh_lag(case).max())
            error = case.cycle.transmission_error[step] / UM
            state = f"position {case.cycle.position[step]:.3f}, error {error:.4g} um, deformation x {factor:.0f}"
        else:
            size = float(np.ptp(self._at_rest[0], axis=0).max())
            factor = self.exaggeration * size / 10 / largest * math.cos(2 * math.pi * self.share)
            state = ""
        for surface, at_rest in zip(self.surfaces, self._at_rest, strict=True):
            surface.points = at_rest + factor * surface["motion"]
        # VTK would read text between dollar signs as mathematics.
        self.plotter.add_text(
            f"{self.shown.name}\n{state}".replace("$", r"\$"), name="state", font_size=10, color="black"
        )
        self._position.GetRepresentation().SetValue(self.share)
        self._scale.GetRepresentation().SetValue(self.exaggeration)
        self.plotter.render()


def show(subjects: list[Subject]) -> None:
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        raise SolveError("There is no display for the viewer. Open report.html, or the files in fields/ with ParaView.")
    viewer = Viewer(subjects)
    interactor = viewer.plotter.iren
    interactor.initialize()
    interactor.add_observer("TimerEvent", viewer.tick)
    interactor.create_timer(60)
    viewer.plotter.show()
