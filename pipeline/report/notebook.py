"""Results as tables and plots in a notebook."""

from dataclasses import replace
from html import escape

from ..results import Results, VariantResult
from .blocks import Picture
from .display import Display
from .page import render_page, report_sections


def notebook_html(shown: Results | VariantResult) -> str:
    """The report without its pictures, in a frame that keeps its style and scripts apart from the notebook's."""
    if isinstance(shown, VariantResult):
        name = shown._case.variant.name
        variants, sections, display = {name: shown}, report_sections({name: shown}), Display()
    else:
        name, variants = shown.name, shown._shown
        sections = [*shown._sections, *report_sections(variants)]
        display = Display(us=shown._workflow.settings.report.units == "us")
    sections = [replace(s, blocks=[block for block in s.blocks if not isinstance(block, Picture)]) for s in sections]
    page = escape(render_page(name, variants, sections, display, {}))
    return f'<iframe title="{escape(name)}" srcdoc="{page}" style="width: 100%; height: 80vh; border: 0"></iframe>'
