"""Sizes on the drawing against published ones."""

from collections.abc import Iterator

import numpy as np
from drawing_cases import EXAMPLE_8, EXAMPLE_8_SIZES, NREL
from measuring import markdown_table

from pitchline.pipeline import run


def _rows() -> Iterator[list[str]]:
    for gear in NREL:
        source = gear.workflow(over_pins={"diameter": gear.pin}, thickness_allowance="cd25")
        found = run(source).variants["base"].geometry
        ours = found.span_limits_mm.pinion, found.over_pins_limits_mm.pinion, found.over_balls_limits_mm.pinion
        published = np.fliplr([gear.span_limits, gear.pin_limits, gear.ball_limits])
        name = f"NREL 5 MW gearbox, {gear.teeth} teeth, cd25: limits of span, pins and balls (mm)"
        yield [name, f"{np.abs(ours - published).max():.4f}"]
    found = run({"pair": EXAMPLE_8, "analyses": {"static": False}}).variants["base"].geometry
    for key, (published, _) in EXAMPLE_8_SIZES.items():
        yield [
            f"ISO/TR 6336-30, example 8: `{key}`",
            f"{np.abs(np.subtract(getattr(found, key), published)).max():.4f}",
        ]


def section() -> str:
    return f"""
## The drawing

The gearbox's sizes are from its KISSsoft reports. Example 8 is ground over a protuberance, and is entered by its spans.

{markdown_table(["Comparison", "Largest difference"], list(_rows()))}
"""
