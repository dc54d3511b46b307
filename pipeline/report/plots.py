"""Plots as plotly figures."""

from typing import Any

import numpy as np

from pitchline.pipeline.solving.plain_data import rounded

from .blocks.content import Axis, Map, Plot, Series
from .display import Display

# Okabe and Ito's palette, which colour-blind readers can tell apart, without its faint yellow.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_GREY = "#7a828c"
_GRID = "#e6e9ed"
_INK = "#1d2733"
_DASHES = {"line": "solid", "dashed": "dash", "dotted": "dot"}


def colour(index: int) -> str:
    return _GREY if index < 0 else PALETTE[index % len(PALETTE)]


def _literal(text: str) -> str:
    """plotly reads some HTML in its labels, and fills in `%{…}`."""
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace("%{", "% {")


def _numbers(values: Any, axis: Axis, display: Display) -> list[Any]:
    if np.asarray(values).dtype.kind == "U":
        return [_literal(str(value)) for value in values]
    numbers = display.values(values, axis.unit)
    short = rounded(numbers, 6).astype(object)
    short[~np.isfinite(numbers)] = None
    return list(short.tolist())


def _marker_size(count: int) -> float:
    if count <= 200:
        return 7
    if count <= 2000:
        return 4
    return 2.5


def _trace(series: Series, plot: Plot, display: Display) -> dict[str, Any]:
    ink = colour(series.colour)
    trace = {
        "name": _literal(series.name),
        "x": _numbers(series.x, plot.x, display),
        "y": _numbers(series.y, plot.y, display),
        "showlegend": series.legend,
        "legendgroup": _literal(series.name),
    }
    if series.style == "bars":
        return trace | {"type": "bar", "marker": {"color": ink}}
    if series.style == "filled":
        return trace | {"mode": "lines", "fill": "toself", "line": {"color": ink, "width": 1}}
    if series.style in ("markers", "rings"):
        size = _marker_size(np.size(series.x))
        symbol = "circle-open" if series.style == "rings" else "circle"
        return trace | {"mode": "markers", "marker": {"color": ink, "size": size, "symbol": symbol}}
    line = {"color": ink, "width": 2, "dash": _DASHES[series.style]}
    return trace | {"mode": "lines" if np.size(series.x) > 1 else "markers", "line": line}


def _heatmap(values: Map, plot: Plot, display: Display) -> dict[str, Any]:
    trace = {
        "type": "heatmap",
        "x": _numbers(values.x, plot.x, display),
        "y": _numbers(values.y, plot.y, display),
        "z": _numbers(values.values, values.axis, display),
        "colorscale": "Viridis",
        "colorbar": {"title": {"text": _literal(display.heading(values.axis)), "side": "right"}, "thickness": 12},
        "hoverongaps": False,
    }
    if values.axis.limits:
        low, high = display.values(values.axis.limits, values.axis.unit).tolist()
        return trace | {"zmin": low, "zmax": high}
    return trace


def _axis(axis: Axis, display: Display) -> dict[str, Any]:
    layout: dict[str, Any] = {
        "title": {"text": _literal(display.heading(axis)), "standoff": 8},
        "gridcolor": _GRID,
        "zerolinecolor": _GRID,
        "linecolor": _GREY,
        "showline": True,
        "automargin": True,
        "exponentformat": "power",
        "minexponent": 5,
        "rangemode": "tozero" if axis.from_zero else "normal",
    }
    if axis.log:
        layout["type"] = "log"
    if axis.limits:
        limits = display.values(axis.limits, axis.unit)
        layout["range"] = (np.log10(limits) if axis.log else limits).tolist()
    return layout


def plotly_figure(plot: Plot, display: Display) -> dict[str, Any]:
    traces = [_heatmap(plot.map, plot, display)] if plot.map else []
    traces += [_trace(series, plot, display) for series in plot.series]
    marks = [(float(display.values(x, plot.x.unit)), _literal(label)) for x, label in plot.marks]
    line = {"color": _GREY, "width": 1, "dash": "dot"}
    upright = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "line": line}
    above = {"yref": "paper", "y": 1, "yanchor": "bottom", "showarrow": False, "font": {"color": _GREY}}
    layout = {
        "xaxis": _axis(plot.x, display),
        "yaxis": _axis(plot.y, display) | ({"scaleanchor": "x"} if plot.to_scale else {}),
        "shapes": [upright | {"x0": x, "x1": x} for x, _ in marks],
        "annotations": [above | {"x": float(np.log10(x)) if plot.x.log else x, "text": label} for x, label in marks],
        "showlegend": any(series.legend for series in plot.series),
        "legend": {"orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom", "x": 0},
        "margin": {"l": 50, "r": 12, "t": 22, "b": 40},
        "font": {"family": "system-ui, sans-serif", "size": 12, "color": _INK},
        "plot_bgcolor": "white",
        "hovermode": "closest",
    }
    return {"data": traces, "layout": layout}
