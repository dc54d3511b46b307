"""The analyses that a workflow can ask for. Each is the module of its name, which defines `ANALYSIS`."""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .base import Analysis

# In the order in which they run and appear in the report.
ANALYSES = (
    "static",
    "efficiency",
    "checks",
    "life",
    "modal",
    "harmonic",
    "root_stress",
    "shift_balance",
    "crossed_balance",
    "rating",
    "dynamic",
    "subsurface",
    "failure_mode",
    "wear",
    "optimise",
)


@cache
def analysis(key: str) -> "Analysis[Any, Any]":
    found: Analysis[Any, Any] = import_module(f"{__name__}.{key}").ANALYSIS
    return found
