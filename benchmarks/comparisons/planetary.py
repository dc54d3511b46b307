"""A planetary stage's load sharing, against Singh's closed form."""

from itertools import product

import numpy as np
from measuring import markdown_table
from stage_cases import ON_ALL_PINS, beside_singh


def _factors(planets: int, floating: str | None, bearing: float) -> str:
    found, singh, _ = beside_singh(10 * np.eye(planets)[0], floating, bearing)
    return f"{found.mesh_load_factor:.3f} / {singh.max() * planets / ON_ALL_PINS:.3f}"


def section() -> str:
    columns = list(product((None, "sun"), (50, 500)))
    headings = [f"{'Floating' if floating else 'Fixed'} sun, {bearing} N/µm" for floating, bearing in columns]
    rows = [[str(planets), *(_factors(planets, *column) for column in columns)] for planets in (3, 4, 5, 6)]
    return f"""
## Planetary stages

The mesh load factor Kγ of a 36/24/84 stage with one pin 10 µm early, as solved and by Singh's closed form, on soft and
on usual planet bearings. The form is given the solved meshes' mean stiffness, so this tests the sharing and not the
meshes. It takes each planet's path as a spring of its own, where the solve knows that they share the sun's body.

{markdown_table(["Planets", *headings], rows)}
"""
