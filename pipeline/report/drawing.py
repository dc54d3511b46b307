"""Draws scenes with pyvista. Run as a program, it turns pickled scenes on standard input into PNG files."""

import pickle
import sys
from typing import Any

import numpy as np
import pyvista

from pitchline.geometry.common import Array
from pitchline.pipeline.reading.errors import error_text

from .blocks.scene import Part, Scene
from .pictures import REPLY

_CELL_TYPES = {
    "triangle6": pyvista.CellType.QUADRATIC_TRIANGLE,
    "wedge18": pyvista.CellType.BIQUADRATIC_QUADRATIC_WEDGE,
}
_SCENE_SHARE = 0.87
"""Of a picture's height. The rest is the colour bar's."""

INK = "#1d2733"
# From light to dark, so that it reads without colour vision and in grey print, and shows a solid's shading.
_STOPS = np.array([[226, 233, 241], [254, 227, 145], [254, 153, 41], [204, 58, 18], [92, 10, 42]])
COLOURS = [
    "#{:02x}{:02x}{:02x}".format(*(round(np.interp(step, range(len(_STOPS)), channel)) for channel in _STOPS.T))
    for step in np.linspace(0, len(_STOPS) - 1, 128)
]


def surface_of(part: Part, **arrays: Array) -> Any:
    """The part's skin, with its values and any further nodal arrays."""
    count, nodes = part.cells.shape
    cells = np.hstack([np.full((count, 1), nodes), part.cells]).ravel()
    grid = pyvista.UnstructuredGrid(cells, np.full(count, _CELL_TYPES[part.cell_type], np.uint8), part.points)
    grid.point_data.update(arrays if part.values is None else arrays | {"values": part.values})
    # Joining the sectors keeps their cuts from being drawn as edges.
    joined = grid.clean(tolerance=1e-7 * grid.length, produce_merge_map=False, average_point_data=True)
    return joined.extract_surface(nonlinear_subdivision=1, algorithm="dataset_surface")


def outline_of(surface: Any) -> Any:
    return surface.extract_feature_edges(40, non_manifold_edges=False, manifold_edges=False)


def draw(plotter: Any, scene: Scene) -> None:
    flat = all(part.cell_type == "triangle6" for part in scene.parts)
    bar = {
        "title": f"{scene.label} ({scene.unit})\n" if scene.unit else f"{scene.label}\n",
        "color": "black",
        "fmt": "%.3g" if max(map(abs, scene.limits)) < 100 else "%.0f",
        "font_family": "arial",
        "title_font_size": 18,
        "label_font_size": 16,
        "position_x": 0.15,
        "position_y": 0.05,
        "width": 0.7,
        "height": 0.7,
    }
    for part in scene.parts:
        surface = surface_of(part)
        if part.values is None:
            paint: dict[str, Any] = {"color": "#c9ced6"}
        else:
            paint = {"scalars": "values", "cmap": COLOURS, "clim": scene.limits, "show_scalar_bar": False}
        # Unlit, a surface shows the colour bar's own colours only if the two shares sum to one.
        light = {"lighting": not flat, "ambient": 0.5, "diffuse": 0.5 if flat else 0.6}
        actor = plotter.add_mesh(surface, **light, **paint)
        if part.values is not None:
            mapper = actor.mapper
        edges = outline_of(surface)
        if edges.n_cells:
            plotter.add_mesh(edges, color=INK, line_width=1.2)
    plotter.enable_parallel_projection()
    plotter.view_vector(scene.view, scene.up)
    camera = plotter.camera
    if scene.focus is not None:
        camera.position = tuple(np.add(scene.focus, np.subtract(camera.position, camera.focal_point)))
        camera.focal_point = scene.focus
    camera.parallel_scale = scene.height / 2 if scene.height else _fitted_scale(scene)
    plotter.reset_camera_clipping_range()
    if any(part.values is not None for part in scene.parts):
        plotter.subplot(1, 0)
        plotter.add_scalar_bar(mapper=mapper, **bar)
        plotter.subplot(0, 0)


def _fitted_scale(scene: Scene) -> float:
    points = np.concatenate([part.points for part in scene.parts])
    points = points - (scene.focus or (points.min(axis=0) + points.max(axis=0)) / 2)
    across = np.cross(scene.up, scene.view)
    up = np.cross(scene.view, across)
    width, height = (np.abs(points @ axis).max() / np.linalg.norm(axis) for axis in (across, up))
    return 1.05 * float(max(height, width * _SCENE_SHARE * scene.size[1] / scene.size[0]))


def new_plotter(size: tuple[int, int], off_screen: bool = True) -> Any:
    """The scene above, and a strip for its colour bar below."""
    weights = [_SCENE_SHARE, 1 - _SCENE_SHARE]
    plotter = pyvista.Plotter(
        off_screen=off_screen, window_size=list(size), shape=(2, 1), row_weights=weights, border=False
    )
    plotter.set_background("white")
    return plotter


def _photograph(scene: Scene | None, path: str | None) -> None:
    """Without a scene it renders a blank window, which fails only if nothing can be drawn."""
    error_words = ""
    try:
        plotter = new_plotter(scene.size if scene else (16, 16))
        try:
            if scene:
                draw(plotter, scene)
            plotter.screenshot(path)
        finally:
            plotter.close()
    except Exception as error:  # the parent reports it, and the next picture may still succeed
        error_words = error_text(error)
    print(REPLY, error_words, flush=True)


def _serve() -> None:
    """It replies once its libraries are loaded, once it has rendered a blank window, and then once for each scene."""
    print(REPLY, flush=True)
    _photograph(None, None)
    while True:
        try:
            scene, path = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        _photograph(scene, path)


if __name__ == "__main__":
    _serve()
