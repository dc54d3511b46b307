"""What each format needs, and which files it makes of a variant. One that needs a slow library imports it itself."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pitchline.geometry import DesignError, Gear
from pitchline.geometry.common import GEAR_NAMES
from pitchline.geometry.cutting.shaper_cut import shaper_of
from pitchline.geometry.diagnostics import warn
from pitchline.geometry.hub import web_of
from pitchline.geometry.idealisation import model_kind
from pitchline.pipeline.reading.document import Document
from pitchline.pipeline.reading.errors import WorkflowError
from pitchline.pipeline.reading.spec import Spec
from pitchline.pipeline.reading.validation import Faults, validate
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.workflow.inputs import ELASTIC_PAIR, LOADED_PAIR, Input
from pitchline.pipeline.workflow.merging import merge, with_bare_analyses
from pitchline.pipeline.workflow.registry import Registry
from pitchline.pipeline.workflow.variants import Variant

from .cad.dxf import dxf_text
from .cad.stl import stl_bytes
from .rexs.writing.writer import rexs_bytes

_NO_BACKLASH = 1e-3
"""Modules."""


@dataclass(frozen=True)
class ExportJob:
    """One variant to write."""

    case: Case
    title: str
    stem: Path
    decks: Mapping[str, Any]
    """The options of `static` and of `modal`, for each that gets a deck."""
    position: float | None
    tolerance: float
    """mm"""

    def path(self, ending: str) -> Path:
        return self.stem.with_name(self.stem.name + ending)

    def warn_of_deviations(self) -> None:
        """They are errors of one made gear, and only the contact deck has them."""
        for name, gear in self.case.real_gears.items():
            if gear.deviations or gear.mirrored.deviations:
                warn("not_exported", f"The {name}'s measured deviations are left out: the file holds the design.")

    def warn_of_shafts(self) -> None:
        """A mesh or a deck has each gear alone."""
        for name, gear in zip(GEAR_NAMES, self.case.cut_pair.gears, strict=True):
            if gear.shaft:
                circle = "a circle" if gear.hole_radius < gear.bore_radius else "its bore"
                warn(
                    "not_exported",
                    f"The {name}'s shaft and bearings are left out. Its mesh ends on {circle} of "
                    f"{2 * gear.bore_radius:.5g} mm, which a deck takes as rigid.",
                )

    def gears(self) -> dict[str, Gear]:
        """The real gears as designed, whichever flanks are loaded."""
        self.warn_of_deviations()
        return self.case.real_gears

    def parts(self) -> dict[str, Gear]:
        """The gears, for a file that may be cut from."""
        pair = self.case.cut_pair
        # A pair that cannot mesh at all has no backlash to ask for, and has had its own warning.
        with suppress(DesignError):
            if pair.backlash < _NO_BACKLASH * pair.pinion.module:
                warn(
                    "no_backlash",
                    "The pair has no backlash, so gears cut from these files may jam. Give a backlash.",
                )
        for name, gear in self.case.real_gears.items():
            if gear.bore == 0:
                warn(
                    "not_exported", f"The {name} is cut on its shaft. The file holds only what lies between its faces."
                )
            if gear.is_ring:
                _warn_of_ring(name, gear)
            elif gear.bore is None and not gear.shaft:
                warn(
                    "default_bore", f"The {name} has no bore in the workflow, and is drawn with half its root diameter."
                )
        return self.gears()


def _warn_of_ring(name: str, ring: Gear) -> None:
    if ring.outer_diameter is None:
        outer = ring.diameter_at(ring.bore_radius)
        warn("default_bore", f"The {name} has no outer_diameter in the workflow, and is drawn with {outer:.5g} mm.")
    if not (ring.cutter or ring.root_fillet_radius):
        teeth = shaper_of(ring).gear.teeth
        warn("default_cutter", f"The {name} has no cutter in the workflow. Its fillets are those of {teeth} teeth.")


def deck_options(
    document: Document, registry: Registry, variant: str, only: str | None, placed: bool
) -> dict[str, Spec]:
    """A variant with `modal` gets modal decks. It gets a contact deck unless vibration is all that it asks for."""
    own = (document.data.get("variants") or {}).get(variant) or {}
    asked = merge(with_bare_analyses(document.data), with_bare_analyses(own)).get("analyses")
    asked = {key: value for key, value in asked.items() if value is not False} if isinstance(asked, dict) else {}
    if only:
        keys = [only]
    elif "modal" not in asked:
        keys = ["static"]
    elif placed or asked.keys() - {"modal", "harmonic"}:
        keys = ["static", "modal"]
    else:
        keys = ["modal"]
    faults: Faults = []
    options = {}
    for key in keys:
        if parsed := validate(registry[key].options, asked.get(key, {}), ("analyses", key), faults):
            options[key] = parsed
    if faults:
        raise WorkflowError(*(document.problem(path, message, variant) for path, message in faults))
    return options


def needs(format: str, variant: Variant, decks: Mapping[str, Spec]) -> list[Input]:
    if format == "inp":
        elastic = list(LOADED_PAIR if "static" in decks else ELASTIC_PAIR)
        return [*elastic, "density"] if "modal" in decks else elastic
    pair = variant.design.pair
    flanks = [flank for gear in pair.gears for flank in gear.flanks.values()]
    along_face = any(f.crowning or f.helix_slope or f.end_relief or f.twist for f in flanks)
    along_face = along_face or any(gear.body or gear.shaft for gear in pair.gears)
    solid = along_face or pair.helix_angle or pair.misalignment or variant.design.model.kind == "solid"
    flat = format == "dxf" or (format == "msh" and not solid)
    return ["module"] if flat else ["module", "face_width"]


STAGE_FORMATS = ("dxf", "step", "stl", "rexs")
"""Those that hold a planetary stage."""


def file_endings(format: str, variant: Variant, decks: Mapping[str, Any]) -> list[str]:
    """What follows a variant's stem in the name of each of its files."""
    if format == "rexs":
        return [".rexs"]
    if format != "inp":
        return [f"-{name}.{format}" for name in (("sun", "planet", "ring") if variant.stage else GEAR_NAMES)]
    endings = ["-contact.inp"] if "static" in decks else []
    if "modal" in decks:
        endings += [f"-{name}-modes.inp" for name in GEAR_NAMES if name in (decks["modal"].of or GEAR_NAMES)]
    return endings


def _warn_of_two_flanks(name: str, gear: Gear) -> None:
    """The difference is too small to see, and a gear that is turned over has it on the wrong side."""
    if gear.coast and replace(gear.coast, deviations=None) != replace(gear.flank, deviations=None):
        warn(
            "flanks_differ",
            f"The {name}'s two flanks differ, so mark its +z face. Seen from there, the driving flank is on the "
            "right of a tooth that points up.",
        )


def _dxf(job: ExportJob) -> None:
    for name, gear in job.parts().items():
        sides = (gear, gear.mirrored)
        if web_of(gear):
            warn("section_only", f"The {name} has a web. The DXF has its rim and hub as circles, on the layer BODY.")
        if gear.helix_angle or any(s.crowning or s.helix_slope or s.end_relief or s.flank_twist for s in sides):
            place = "at mid-face" if gear.helices == 1 else "in the middle of one helix"
            warn("section_only", f"The {name} changes along its face. The DXF is its transverse section {place}.")
        _warn_of_two_flanks(name, gear)
        job.path(f"-{name}.dxf").write_text(dxf_text(gear, job.tolerance), "ascii")


def _step(job: ExportJob) -> None:
    from .cad.step import step_text

    for name, gear in job.parts().items():
        _warn_of_two_flanks(name, gear)
        job.path(f"-{name}.step").write_text(step_text(gear, f"{name} - {job.title}"), "ascii")


def _stl(job: ExportJob) -> None:
    for name, gear in job.parts().items():
        _warn_of_two_flanks(name, gear)
        job.path(f"-{name}.stl").write_bytes(stl_bytes(gear, f"{name} - {job.title}", job.tolerance))


def _msh(job: ExportJob) -> None:
    from pitchline.fem.meshing.resolution import resolutions

    from .solver.msh import write_msh

    job.warn_of_shafts()
    pair, model = job.case.cut_pair, job.case.design.model
    # No mesh depends on the centre distance, and at the real one a pair that cannot run may have no path.
    apart = pair if pair.is_internal else replace(pair, centre_distance=pair.pinion.tip_radius + pair.wheel.tip_radius)
    levels = resolutions(apart, model_kind(pair, model.kind), model.mesh)
    for (name, gear), level in zip(job.gears().items(), levels, strict=True):
        write_msh(job.path(f"-{name}.msh"), gear, level)


def _inp(job: ExportJob) -> None:
    from .solver.contact_deck import contact_deck

    job.warn_of_shafts()
    if "static" in job.decks:
        solution = job.case.model.solve(job.case.torque, [_position(job)])
        for notice in solution.limits:
            warn(notice.code, notice.message)
        job.path("-contact.inp").write_text(contact_deck(job.title, solution), "ascii")
    if "modal" in job.decks:
        _modal_decks(job)


def _position(job: ExportJob) -> float:
    """As asked, or the first that `static` lists, or the pitch point."""
    listed = job.decks["static"].positions
    if job.position is not None:
        return job.position
    return float(listed[0]) if isinstance(listed, tuple) else job.case.pair.path.points["C"]


def _modal_decks(job: ExportJob) -> None:
    from .solver.modal_deck import modal_deck

    options = job.decks["modal"]
    model = job.case.design.model
    if "assembly" in (options.of or ()):
        if set(options.of) == {"assembly"}:
            raise DesignError("The assembly has no modal deck.", "Add pinion or wheel.", "analyses.modal.of")
        warn("not_exported", "The assembly has no modal deck, only each gear alone.")
    kind = model_kind(job.case.cut_pair, model.kind or "solid")
    for name, gear in job.gears().items():
        if name in (options.of or GEAR_NAMES):
            text = modal_deck(f"{name} - {job.title}", gear, options.modes, kind, model.mesh, options.bore == "fixed")
            job.path(f"-{name}-modes.inp").write_text(text, "ascii")


def _rexs(job: ExportJob) -> None:
    job.path(".rexs").write_bytes(rexs_bytes(job.title, job.case))


FORMATS: dict[str, Callable[[ExportJob], None]] = {
    "dxf": _dxf,
    "step": _step,
    "stl": _stl,
    "inp": _inp,
    "msh": _msh,
    "rexs": _rexs,
}
