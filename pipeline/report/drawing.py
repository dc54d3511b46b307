"""Draws scenes with VTK. Run as a program, it turns pickled scenes on standard input into PNG files.

It does without pyvista, which takes longer to load than a report's pictures take to draw.
"""

import pickle
import sys
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import vtkmodules.vtkRenderingFreeType  # draws the text
import vtkmodules.vtkRenderingOpenGL2  # noqa: F401 (draws the rest)
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray
from vtkmodules.vtkCommonCore import vtkLookupTable, vtkPoints
from vtkmodules.vtkCommonDataModel import (
    VTK_BIQUADRATIC_QUADRATIC_WEDGE,
    VTK_QUADRATIC_TRIANGLE,
    vtkCellArray,
    vtkUnstructuredGrid,
)
from vtkmodules.vtkFiltersCore import vtkFeatureEdges, vtkStaticCleanUnstructuredGrid
from vtkmodules.vtkFiltersGeometry import vtkDataSetSurfaceFilter
from vtkmodules.vtkIOImage import vtkPNGWriter
from vtkmodules.vtkRenderingAnnotation import vtkScalarBarActor
from vtkmodules.vtkRenderingCore import (
    vtkActor,
    vtkLightKit,
    vtkPolyDataMapper,
    vtkRenderer,
    vtkRenderWindow,
    vtkWindowToImageFilter,
)

from pitchline.geometry.common import Array
from pitchline.pipeline.reading.errors import error_text

from .blocks.scene import Part, Scene
from .pictures import REPLY

_CELL_TYPES = {"triangle6": VTK_QUADRATIC_TRIANGLE, "wedge18": VTK_BIQUADRATIC_QUADRATIC_WEDGE}
_SCENE_SHARE = 0.87
"""Of a picture's height. The rest is the colour bar's."""

INK = "#1d2733"
_GREY = "#c9ced6"
# From light to dark, so that it reads without colour vision and in grey print, and shows a solid's shading.
_STOPS = np.array([[226, 233, 241], [254, 227, 145], [254, 153, 41], [204, 58, 18], [92, 10, 42]])
COLOURS = [
    "#{:02x}{:02x}{:02x}".format(*(round(np.interp(step, range(len(_STOPS)), channel)) for channel in _STOPS.T))
    for step in np.linspace(0, len(_STOPS) - 1, 128)
]


def _output(algorithm: Any, given: Any) -> Any:
    algorithm.SetInputData(given)
    algorithm.Update()
    return algorithm.GetOutput()


def surface_of(part: Part, **arrays: Array) -> Any:
    """The part's skin, with its values and any further nodal arrays."""
    grid, points, cells = vtkUnstructuredGrid(), vtkPoints(), vtkCellArray()
    points.SetData(numpy_to_vtk(part.points, deep=True))
    cells.SetData(part.cells.shape[1], numpy_to_vtkIdTypeArray(part.cells.astype(np.int64).ravel(), deep=True))
    grid.SetPoints(points)
    grid.SetCells(_CELL_TYPES[part.cell_type], cells)
    for name, values in (arrays if part.values is None else arrays | {"values": part.values}).items():
        array = numpy_to_vtk(values, deep=True)
        array.SetName(name)
        grid.GetPointData().AddArray(array)
    # Joining the sectors keeps their cuts from being drawn as edges.
    joining = vtkStaticCleanUnstructuredGrid()
    joining.SetTolerance(1e-6)
    joining.AveragePointDataOn()
    surface = _output(vtkDataSetSurfaceFilter(), _output(joining, grid))
    surface.GetPointData().SetActiveScalars("values")
    return surface


def outline_of(surface: Any) -> Any:
    edges = vtkFeatureEdges()
    edges.SetFeatureAngle(40)
    edges.NonManifoldEdgesOff()
    edges.ManifoldEdgesOff()
    edges.ColoringOff()
    return _output(edges, surface)


def _shares(colour: str) -> list[float]:
    """Of red, green and blue."""
    return [byte / 255 for byte in bytes.fromhex(colour[1:])]


def _actor(shape: Any, colour: str, scale: Any = None) -> Any:
    """In one colour, unless there is a `scale` for its values."""
    mapper, actor = vtkPolyDataMapper(), vtkActor()
    mapper.SetInputData(shape)
    mapper.SetScalarVisibility(scale is not None)
    if scale is not None:
        mapper.SetLookupTable(scale)
        mapper.UseLookupTableScalarRangeOn()
        mapper.InterpolateScalarsBeforeMappingOn()
    actor.SetMapper(mapper)
    actor.GetProperty().SetColor(_shares(colour))
    actor.GetProperty().SetInterpolationToFlat()
    return actor


def _colour_scale(scene: Scene) -> Any:
    scale = vtkLookupTable()
    scale.SetNumberOfTableValues(len(COLOURS))
    for step, colour in enumerate(COLOURS):
        scale.SetTableValue(step, *_shares(colour))
    scale.SetNanColor(*_shares(_GREY), 1)
    scale.SetTableRange(scene.limits)
    return scale


def _view(scene: Scene, scale: Any) -> Any:
    view = vtkRenderer()
    view.SetViewport(0, 1 - _SCENE_SHARE, 1, 1)
    vtkLightKit().AddLightsToRenderer(view)
    flat = all(part.cell_type == "triangle6" for part in scene.parts)
    for part in scene.parts:
        surface = surface_of(part)
        skin, edges = _actor(surface, _GREY, None if part.values is None else scale), _actor(outline_of(surface), INK)
        # Unlit, a surface shows the colour bar's own colours only if the two shares sum to one.
        skin.GetProperty().SetLighting(not flat)
        skin.GetProperty().SetAmbient(0.5)
        skin.GetProperty().SetDiffuse(0.5 if flat else 0.6)
        edges.GetProperty().SetLineWidth(1.2)
        view.AddActor(skin)
        view.AddActor(edges)
    camera = view.GetActiveCamera()
    camera.ParallelProjectionOn()
    camera.SetPosition(scene.view)
    camera.SetViewUp(scene.up)
    view.ResetCamera()
    if scene.focus is not None:
        camera.SetPosition(np.add(scene.focus, np.subtract(camera.GetPosition(), camera.GetFocalPoint())))
        camera.SetFocalPoint(scene.focus)
    camera.SetParallelScale(scene.height / 2 if scene.height else _fitted_scale(scene))
    view.ResetCameraClippingRange()
    return view


def _legend(scene: Scene, scale: Any) -> Any:
    legend, bar = vtkRenderer(), vtkScalarBarActor()
    legend.SetViewport(0, 0, 1, 1 - _SCENE_SHARE)
    bar.SetLookupTable(scale)
    bar.SetMaximumNumberOfColors(len(COLOURS))
    bar.SetTitle(f"{scene.label} ({scene.unit})\n" if scene.unit else f"{scene.label}\n")
    bar.SetLabelFormat("%.3g" if max(map(abs, scene.limits)) < 100 else "%.0f")
    bar.SetOrientationToHorizontal()
    bar.SetPosition(0.15, 0.05)
    bar.SetPosition2(0.7, 0.7)
    bar.UnconstrainedFontSizeOn()
    for text, size in ((bar.GetTitleTextProperty(), 18), (bar.GetLabelTextProperty(), 16)):
        text.SetColor(0, 0, 0)
        text.SetFontSize(size)
        text.BoldOff()
        text.ItalicOff()
        text.ShadowOff()
    if any(part.values is not None for part in scene.parts):
        legend.AddViewProp(bar)
    return legend


def _fitted_scale(scene: Scene) -> float:
    points = np.concatenate([part.points for part in scene.parts])
    points = points - (scene.focus or (points.min(axis=0) + points.max(axis=0)) / 2)
    across = np.cross(scene.up, scene.view)
    up = np.cross(scene.view, across)
    width, height = (np.abs(points @ axis).max() / np.linalg.norm(axis) for axis in (across, up))
    return 1.05 * float(max(height, width * _SCENE_SHARE * scene.size[1] / scene.size[0]))


@cache
def _window() -> Any:
    """One serves for all pictures, and so compiles its shaders once."""
    window = vtkRenderWindow()
    window.SetOffScreenRendering(True)
    window.SetSize(16, 16)
    window.Render()
    return window


def _image_of(scene: Scene) -> Any:
    scale, window = _colour_scale(scene), _window()
    renderers = _view(scene, scale), _legend(scene, scale)
    try:
        window.SetSize(scene.size)
        for renderer in renderers:
            renderer.SetBackground(1, 1, 1)
            window.AddRenderer(renderer)
        camera = vtkWindowToImageFilter()
        camera.SetInput(window)
        camera.ReadFrontBufferOff()
        camera.Update()
        return camera.GetOutput()
    finally:
        for renderer in renderers:
            window.RemoveRenderer(renderer)


def _rehearse() -> None:
    """The first picture compiles the shaders, and so takes twice as long. This one is drawn while the run solves."""
    points = np.array([[0, 0, 0], [2, 0, 0], [0, 2, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]], dtype=float)
    triangle = Part(points, "triangle6", np.arange(6)[None], points[:, 0])
    _image_of(Scene((triangle,), "Stress", "MPa", (0, 2), size=(300, 200)))


def save_picture(scene: Scene, path: str) -> None:
    writer = vtkPNGWriter()
    writer.SetInputData(_image_of(scene))
    writer.SetFileName(path)
    writer.Write()
    if writer.GetErrorCode():
        raise OSError(f"{path} could not be written")


def _reply(step: Callable[..., object], *arguments: object) -> None:
    error_words = ""
    try:
        step(*arguments)
    except Exception as error:  # the parent reports it, and the next picture may still succeed
        error_words = error_text(error)
    print(REPLY, error_words, flush=True)


def _serve() -> None:
    """It replies once its libraries are loaded, once it has drawn a trial scene, and then once for each scene."""
    print(REPLY, flush=True)
    _reply(_rehearse)
    while True:
        try:
            scene, path = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        _reply(save_picture, scene, path)


if __name__ == "__main__":
    _serve()
