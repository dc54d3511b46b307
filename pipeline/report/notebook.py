"""Results as tables and plots in a notebook."""

from collections.abc import Sequence
from dataclasses import replace
from html import escape

from pitchline.pipeline.solving.solved import SolvedRun, SolvedVariant, Variants

from .blocks.content import Picture, Section
from .display import Display
from .page import display_of, render_page, report_sections


def run_html(run: SolvedRun) -> str:
    return _framed(run.name, run.shown, [*run.sections, *report_sections(run.shown)], display_of(run))


def variant_html(variant: SolvedVariant) -> str:
    name = variant.case.variant.name
    return _framed(name, {name: variant}, report_sections({name: variant}), Display())


def _framed(name: str, variants: Variants, sections: Sequence[Section], display: Display) -> str:
    """The report without its pictures, in a frame that keeps its style and scripts apart from the notebook's."""
    without_pictures = []
    for section in sections:
        blocks = [block for block in section.blocks if not isinstance(block, Picture)]
        without_pictures.append(replace(section, blocks=blocks))
    page = escape(render_page(name, variants, without_pictures, display, {}))
    return f'<iframe title="{escape(name)}" srcdoc="{page}" style="width: 100%; height: 80vh; border: 0"></iframe>'
