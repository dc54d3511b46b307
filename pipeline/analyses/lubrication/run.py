"""Runs `lubrication`, and lists its tables and headline figures."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from pitchline.analytics.lubrication.running import Lubrication
from pitchline.analytics.lubrication.scuffing import scuffing_safety
from pitchline.analytics.lubrication.sharing import has_simple_sharing
from pitchline.analytics.spectrum import require_no_application_factor
from pitchline.geometry import collect_notices
from pitchline.geometry.common import Array, Indices
from pitchline.geometry.diagnostics import warn
from pitchline.pipeline.reading.units import NEWTON_METRE, RPM, UM
from pitchline.pipeline.solving.analysis import Analysis, Columns, Headline, contact_model
from pitchline.pipeline.solving.bins import solve_bins
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.workflow.inputs import LOADED_PAIR

from .conditions import Limits, check_conditions, limits_of, lubrication_of, running_of, warn_of_micropitting_range
from .flanks import Flanks, flanks_of
from .one_load import Found, Load, by_standard, solved_film, solved_temperature, standard_curves
from .options import LubricationOptions
from .result import AcrossFace, Bins, Curve, Figures, OilFilm, OnFlank
from .section import section

if TYPE_CHECKING:
    from pitchline.fem.contact.solution import StackedSolution

_NOTABLY = 1.05
_WARMEST = 140.0
"""°C. ISO/TS 6336-22 wants a viscosity measured above it."""


def _check(case: Case, options: LubricationOptions) -> None:
    check_conditions(case, options)
    limits_of(case, options, lubrication_of(case, options))
    if case.variant.duty:
        require_no_application_factor(options.ka)


def _run(case: Case, options: LubricationOptions) -> OilFilm:
    lubrication = lubrication_of(case, options)
    limits = limits_of(case, options, lubrication)
    loads = _loads(case, options, lubrication)
    flanks = _solved_flanks(case, loads)
    # Of many bins, only the worst give their warnings.
    with collect_notices():
        films = np.array([found.extreme for found in map(solved_film, loads, flanks)])
        temperatures = np.array([found.extreme for found in map(solved_temperature, loads, flanks)])
        simple = [by_standard(load) for load in loads] if has_simple_sharing(case.pair) else []
        thin, hot = int(films.argmin()), int(temperatures.argmax())
        curves = standard_curves(loads[thin].running, loads[hot].running) if simple else None
    film, temperature = solved_film(loads[thin], flanks[thin]), solved_temperature(loads[hot], flanks[hot])
    figures = _figures(film, temperature, lubrication, limits)
    _warn_of(figures)
    if options.rates_micropitting:
        warn_of_micropitting_range(loads[thin].running)

    standard = None
    if simple:
        thinnest = min((each for each, _ in simple), key=lambda found: found.extreme)
        hottest = max((each for _, each in simple), key=lambda found: found.extreme)
        standard = _figures(thinnest, hottest, lubrication, limits)
    _warn_of_even_load(loads[hot], flanks[hot].face_load_factor, standard)
    film_map, temperature_map = flanks[thin].spread(film.values), flanks[hot].spread(temperature.values)
    along_film, along_temperature = _along_path(film_map, np.fmin), _along_path(temperature_map, np.fmax)
    return OilFilm(
        **vars(figures),
        permissible_film_ratio=limits.film_ratio,
        scuffing_temperature_c=limits.temperature,
        position=along_film.position,
        film_thickness_um=along_film.values,
        temperature_position=along_temperature.position,
        contact_temperature_c=along_temperature.values,
        face=_across_face(film_map, temperature_map),
        standard=standard,
        bins=_bins(loads, films, temperatures, lubrication, limits) if case.spectrum else None,
        roughness_um=lubrication.roughness / UM,
        oil_temperature_c=lubrication.temperature,
        film_map=film_map,
        temperature_map=temperature_map,
        standard_curves=curves,
    )


def _loads(case: Case, options: LubricationOptions, lubrication: Lubrication) -> list[Load]:
    if not (spectrum := case.spectrum):
        return [Load(None, case.signed_torque, case.speed, running_of(case, case, options, lubrication))]
    loads = []
    for at in np.flatnonzero(spectrum.is_running).tolist():
        torque, speed = float(spectrum.torque[at]), float(spectrum.speed[at])
        loads.append(Load(at + 1, torque, speed, running_of(case, case.at_load(torque, speed), options, lubrication)))
    return loads


def _solved_flanks(case: Case, loads: Sequence[Load]) -> list[Flanks]:
    """For each load, under its torque times KA and Kγ: an overload closes a relief's gap as any other torque does."""
    steady = loads[0].running.factors.steady
    if not case.spectrum:
        if steady == 1:
            return list(flanks_of(case.cycle))
        cycle = case.model.solve(steady * case.torque, case.cycle_count)
        for notice in cycle.limits:
            if notice.code not in {known.code for known in case.cycle.limits}:
                warn(notice.code, f"For the oil film, under {steady:.3g} times the torque: {notice.message}")
        return list(flanks_of(cycle))

    torques, level = np.unique([load.torque for load in loads], return_inverse=True)
    found: dict[int, Flanks] = {}

    def take(_: Indices, levels: Indices, cycles: "StackedSolution") -> None:
        found.update(zip(levels.tolist(), flanks_of(cycles), strict=True))

    for error in solve_bins(case, [case.cut_pair], steady * torques, take).values():
        raise error
    return [found[at] for at in level.tolist()]


def _warn_of(figures: Figures) -> None:
    for failure, safety in (("micropitting", figures.safety_micropitting), ("scuffing", figures.safety_scuffing)):
        if safety is not None and safety < 1:
            warn("low_safety", f"The safety against {failure} is {safety:.3g}, which is under 1.")
    places = {"thinnest film": figures.thinnest, "hottest contact": figures.hottest}
    on_edge = [what for what, worst in places.items() if worst.on_edge]
    if on_edge:
        warn(
            "edge_film",
            f"The {' and the '.join(on_edge)} {'are' if len(on_edge) > 1 else 'is'} on a tip or an edge. The figures "
            "are for smooth flanks, as in the tests that the limits come from: the edge itself fares worse. A relief "
            "that unloads it is the remedy.",
        )
    if (bulk := figures.thinnest.bulk_temperature_c) > _WARMEST:
        warn(
            "model_range",
            f"The teeth reach {bulk:.0f} °C. Above {_WARMEST:g} °C the oil's viscosity is extrapolated too far to "
            "trust the film.",
        )


def _warn_of_even_load(load: Load, solved: float, standard: Figures | None) -> None:
    """KHβ and KHα hold the errors of real gears, which the solved contact has only if the workflow gives them."""
    factors = load.running.factors
    if (given := factors.face * factors.transverse) > _NOTABLY * solved:
        remedy = "Give the pair a misalignment, in a solid model" + (
            ", or go by the simple load sharing" if standard else ""
        )
        warn(
            "even_load",
            f"KHβ·KHα is {given:.3g}, but the film and the temperature of the solved loads are for a face load factor "
            f"of only {solved:.3g}, so their safeties may be too high. {remedy}.",
        )


def _safeties(
    film: float, temperature: float, lubrication: Lubrication, limits: Limits
) -> tuple[float | None, float | None]:
    """Against micropitting and scuffing, from a film in µm."""
    return (
        film * UM / lubrication.roughness / limits.film_ratio if limits.film_ratio else None,
        scuffing_safety(lubrication, limits.temperature, temperature) if limits.temperature else None,
    )


def _figures(film: Found, temperature: Found, lubrication: Lubrication, limits: Limits) -> Figures:
    safeties = _safeties(film.extreme, temperature.extreme, lubrication, limits)
    ratio = film.extreme * UM / lubrication.roughness
    return Figures(*safeties, film.extreme, ratio, temperature.extreme, film.worst, temperature.worst)


def _bins(loads: Sequence[Load], films: Array, temperatures: Array, lubrication: Lubrication, limits: Limits) -> Bins:
    each = [_safeties(*extremes, lubrication, limits) for extremes in zip(films, temperatures, strict=True)]
    micropitting, scuffing = (None if None in column else np.array(column) for column in zip(*each, strict=True))
    torque, speed = np.array([(load.torque, load.speed) for load in loads]).T
    numbers = [load.bin for load in loads if load.bin]
    return Bins(numbers, torque / NEWTON_METRE, speed / RPM, films, temperatures, micropitting, scuffing)


def _along_path(on_flank: OnFlank, worst: np.ufunc) -> Curve:
    values = worst.reduce(on_flank.values, axis=1)
    loaded = np.isfinite(values)
    return Curve(on_flank.position[loaded], values[loaded])


def _across_face(film: OnFlank, temperature: OnFlank) -> AcrossFace | None:
    if len(film.face_position_mm) == 1:
        return None
    thinnest, hottest = np.fmin.reduce(film.values), np.fmax.reduce(temperature.values)
    thin, hot = np.isfinite(thinnest), np.isfinite(hottest)
    return AcrossFace(film.face_position_mm[thin], thinnest[thin], temperature.face_position_mm[hot], hottest[hot])


def _tables(result: OilFilm) -> dict[str, Columns]:
    def points(on_flank: OnFlank, heading: str) -> Columns:
        rows, strips = np.nonzero(np.isfinite(on_flank.values))
        return {
            "position": on_flank.position[rows],
            "face_position_mm": on_flank.face_position_mm[strips],
            heading: on_flank.values[rows, strips],
        }

    tables = {
        "film_thickness": points(result.film_map, "film_thickness_um"),
        "contact_temperature": points(result.temperature_map, "contact_temperature_c"),
    }
    if result.bins:
        tables["lubrication_bins"] = {key: values for key, values in vars(result.bins).items() if values is not None}
    return tables


ANALYSIS = Analysis(
    LubricationOptions,
    lambda _: (*LOADED_PAIR, "speed", "lubricant"),
    _run,
    section,
    headlines=[
        Headline("safety_micropitting", "Safety against micropitting", "", lambda r: r.safety_micropitting, 3),
        Headline("safety_scuffing", "Safety against scuffing", "", lambda r: r.safety_scuffing, 3),
        Headline(
            "standard_safety_micropitting",
            "Safety against micropitting, by the simple load sharing",
            "",
            lambda r: r.standard.safety_micropitting if r.standard else None,
            3,
        ),
        Headline(
            "standard_safety_scuffing",
            "Safety against scuffing, by the simple load sharing",
            "",
            lambda r: r.standard.safety_scuffing if r.standard else None,
            3,
        ),
        Headline("min_film_thickness", "Thinnest oil film", "µm", lambda r: r.min_film_thickness_um, 3),
        Headline("max_contact_temperature", "Hottest contact", "°C", lambda r: r.max_contact_temperature_c, 3),
    ],
    tables=_tables,
    check=_check,
    models=contact_model,
    with_ring=True,
    in_stage=True,
    over_spectrum=True,
    result=OilFilm,
)
