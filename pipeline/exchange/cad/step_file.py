"""Entities of an ISO 10303-21 file, and the product that holds a solid."""

from collections.abc import Iterable
from datetime import UTC, datetime
from importlib.metadata import version

import numpy as np

from pitchline.geometry.common import Array
from pitchline.pipeline.exchange.labels import plain_label


def _written(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return ".T." if value else ".F."
    if isinstance(value, float):
        # A real must have a decimal point.
        return f"{value:#.13G}"
    return f"({','.join(map(_written, value))})" if isinstance(value, Iterable) else str(value)


def _distinct(knots: Array) -> tuple[list[float], list[int]]:
    """Each knot once, and how often it is repeated."""
    values, counts = np.unique(knots, return_counts=True)
    return values.tolist(), counts.tolist()


class StepFile:
    """Each method adds entities, and returns the reference to the last."""

    def __init__(self) -> None:
        self._lines: list[str] = []
        self._up = self.add("DIRECTION", [0.0, 0.0, 1.0])
        self._across = self.add("DIRECTION", [1.0, 0.0, 0.0])

    def raw(self, text: str) -> str:
        self._lines.append(f"#{len(self._lines) + 1}={text};")
        return f"#{len(self._lines)}"

    def add(self, kind: str, *values: object) -> str:
        """An entity whose name, which comes first, is empty."""
        return self.raw(kind + _written(("''", *values)))

    def point(self, point: Array) -> str:
        return self.add("CARTESIAN_POINT", point.tolist())

    def axes(self, z: float) -> str:
        return self.add("AXIS2_PLACEMENT_3D", self.point(np.array([0.0, 0.0, z])), self._up, self._across)

    def line(self, start: Array) -> str:
        """Along +z."""
        return self.add("LINE", self.point(start), self.add("VECTOR", self._up, 1.0))

    def curve(self, poles: list[str], knots: Array) -> str:
        values, counts = _distinct(knots)
        form = (".UNSPECIFIED.", False, False)
        return self.add("B_SPLINE_CURVE_WITH_KNOTS", counts[0] - 1, poles, *form, counts, values, ".UNSPECIFIED.")

    def surface(self, poles: list[list[str]], u_knots: Array, v_knots: Array) -> str:
        u, u_counts = _distinct(u_knots)
        v, v_counts = _distinct(v_knots)
        shape = (u_counts[0] - 1, v_counts[0] - 1, poles, ".UNSPECIFIED.", False, False, False)
        return self.add("B_SPLINE_SURFACE_WITH_KNOTS", *shape, u_counts, v_counts, u, v, ".UNSPECIFIED.")

    def face(self, surface: str, agrees: bool, *loops: Iterable[tuple[str, bool]]) -> str:
        """Each loop is its edges with their senses, and has the face on its left. The first is the outer one."""
        bounds = []
        for index, loop in enumerate(loops):
            edges = [self.add("ORIENTED_EDGE", "*", "*", edge, sense) for edge, sense in loop]
            bounds.append(self.add("FACE_BOUND" if index else "FACE_OUTER_BOUND", self.add("EDGE_LOOP", edges), True))
        return self.add("ADVANCED_FACE", bounds, surface, agrees)

    def text(self, title: str, faces: list[str], tolerance: float) -> str:
        """The whole file, in AP214 and millimetres."""
        raw = self.raw
        name = f"'{plain_label(title)}'"
        solid = self.add("MANIFOLD_SOLID_BREP", self.add("CLOSED_SHELL", faces))
        length = raw("(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.))")
        angle = raw("(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))")
        solid_angle = raw("(NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT())")
        measure = f"LENGTH_MEASURE({_written(tolerance)})"
        accuracy = raw(f"UNCERTAINTY_MEASURE_WITH_UNIT({measure},{length},'distance_accuracy_value','')")
        space = raw(
            f"(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({accuracy})) "
            f"GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{solid_angle})) REPRESENTATION_CONTEXT('',''))"
        )
        shape = self.add("ADVANCED_BREP_SHAPE_REPRESENTATION", [self.axes(0.0), solid], space)
        context = raw("APPLICATION_CONTEXT('core data for automotive mechanical design processes')")
        raw(f"APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{context})")
        mechanical = self.add("PRODUCT_CONTEXT", context, "'mechanical'")
        product = raw(f"PRODUCT({name},{name},'',({mechanical}))")
        raw(f"PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))")
        formation = self.add("PRODUCT_DEFINITION_FORMATION", "''", product)
        design = raw(f"PRODUCT_DEFINITION_CONTEXT('part definition',{context},'design')")
        definition = raw(f"PRODUCT_DEFINITION('design','',{formation},{design})")
        described = self.add("PRODUCT_DEFINITION_SHAPE", "''", definition)
        raw(f"SHAPE_DEFINITION_REPRESENTATION({described},{shape})")
        now = datetime.now(UTC).isoformat(timespec="seconds")
        program = f"'Pitchline {version('pitchline')}'"
        header = [
            "ISO-10303-21;",
            "HEADER;",
            f"FILE_DESCRIPTION(({name}),'2;1');",
            f"FILE_NAME({name},'{now}',(''),(''),{program},{program},'');",
            "FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));",
            "ENDSEC;",
        ]
        return "\n".join([*header, "DATA;", *self._lines, "ENDSEC;", "END-ISO-10303-21;", ""])
