"""The conditions that the options of `rating` stand for, with what the workflow says of the gears and the oil."""

from dataclasses import replace

from pitchline.analytics.contact.oil import Oil
from pitchline.analytics.iso6336.blank import Blank, drawn_blank
from pitchline.analytics.iso6336.conditions import Factor, RatingConditions
from pitchline.analytics.iso6336.face_load import Shaft
from pitchline.analytics.iso6336.load_factors import Deviations
from pitchline.analytics.spectrum import USUAL_LIFE
from pitchline.geometry import Gear, GearPair, PerGear, collect_notices
from pitchline.geometry.common import GEAR_NAMES
from pitchline.geometry.diagnostics import warn
from pitchline.geometry.inspection.thickness import with_thickness
from pitchline.pipeline.reading import units
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.workflow.building.substances import USUAL_ROUGHNESS, both, contradiction
from pitchline.pipeline.workflow.building.thickness import drawn_thickness
from pitchline.pipeline.workflow.sections.gear import GearSpec

from .options import FACTOR_NAMES, RatingSettings
from .steels import rated_steels

USUAL_VISCOSITY = 150.0
_VISCOSITIES = (10.0, 500.0)
"""mm²/s: the range of the lubricant factor."""
_RZ_PER_RA = 6.0
_LIKELY_RZ_PER_RA = (3.5, 10.0)


def rating_conditions(case: Case, options: RatingSettings, analysis: str = "rating") -> RatingConditions:
    """`analysis` is the one whose options name the steels. A KHβ that has to be solved is not among the overrides."""
    shaft = options.shaft
    return RatingConditions(
        steels=rated_steels(case.drawn_pair, options, analysis),
        cycles=pinion_turns(case, options.hours, options.cycles),
        engagements=case.engagements,
        reversed_bending=case.reversed_bending,
        tolerance_class=case.tolerance_classes(options.quality, "rating.quality"),
        edition=options.edition,
        viscosity=_viscosity(case, options),
        flank_roughness=_flank_roughness(case, options).map(lambda height: height * units.UM),
        root_roughness=PerGear(*options.root_roughness).map(lambda height: height * units.UM),
        pitting_allowed=options.pitting_allowed,
        final_life_factor=options.final_life_factor,
        lead_modification=options.lead_modification,
        shaft=Shaft(shaft.span, shaft.offset, shaft.diameter, shaft.layout, shaft.stiffening) if shaft else None,
        overrides=_overrides(options),
        deviations=_deviations(options),
        contact_pattern=options.contact_pattern,
        optimal_relief=options.optimal_relief,
        relief_design=options.relief_design,
        blanks=rated_blanks(case, options),
    )


def pinion_turns(case: Case, hours: float | None, cycles: float | None) -> float:
    if cycles:
        return cycles * case.pinion_turns
    return (hours or USUAL_LIFE) * 60 * case.speed / units.RPM


def thinnest(case: Case, pair: GearPair) -> GearPair:
    """The standard rates the thinnest tooth that the drawing allows."""

    def thinned(gear: Gear, spec: GearSpec) -> Gear:
        drawn = next(iter(drawn_thickness(gear, spec).values()), None)
        return with_thickness(gear, drawn.least) if drawn and drawn.least < drawn.most else gear

    pinion, wheel = map(thinned, pair.gears, case.design.pair.gears)
    return replace(pair, pinion=pinion, wheel=wheel)


def _viscosity(case: Case, options: RatingSettings) -> float:
    lubricant, friction, given = case.design.lubricant, case.design.friction, options.viscosity_40
    if lubricant is None:
        if friction and friction.viscosity:
            _compare_with_friction(given, friction.viscosity, friction.oil or "mineral")
        return given or USUAL_VISCOSITY
    own = lubricant.oil.viscosity_40
    if given:
        if abs(given / min(own, _VISCOSITIES[1]) - 1) > 0.1:
            contradiction("rating.viscosity_40", f"{given:g} mm²/s", f"the lubricant has {own:g}")
        return given
    if own < _VISCOSITIES[0]:
        warn("model_range", f"ISO 6336-2's lubricant factor starts at 10 mm²/s, and is extrapolated to {own:g}.")
    return min(own, _VISCOSITIES[1])


def _compare_with_friction(viscosity_40: float | None, running: float, base: str) -> None:
    if viscosity_40 is None:
        warn(
            "assumed_lubricant",
            f"The friction is for an oil of {running:g} mPa·s, but the rating assumes one of ISO VG 150. Give the "
            "workflow a lubricant, which serves both.",
        )
        return
    with collect_notices():
        hot, cold = (
            Oil(viscosity_40, base=base).dynamic_viscosity(each) / units.MILLIPASCAL_SECOND for each in (120, 0)
        )
    if not hot <= running <= cold:
        other = f"such an oil has the friction's {running:g} mPa·s at no temperature from 0 to 120 °C"
        contradiction("rating.viscosity_40", f"{viscosity_40:g} mm²/s", other)


def stated_roughness(case: Case) -> PerGear[float] | None:
    """Ra of the flanks in µm."""
    lubricant, friction = case.design.lubricant, case.design.friction
    stated = (lubricant and lubricant.roughness) or (friction and friction.roughness)
    return PerGear(stated[0], stated[-1]) if stated else None


def _flank_roughness(case: Case, options: RatingSettings) -> PerGear[float]:
    """Rz in µm."""
    stated = stated_roughness(case)
    averages = stated or PerGear(USUAL_ROUGHNESS, USUAL_ROUGHNESS)
    if not options.flank_roughness:
        return averages.map(lambda average: _RZ_PER_RA * average)
    low, high = _LIKELY_RZ_PER_RA
    if stated and not all(low <= rz / ra <= high for rz, ra in zip(options.flank_roughness, averages, strict=True)):
        other = f"the flanks' Ra of {both(averages)} µm goes with about {_RZ_PER_RA:g} times as much"
        contradiction("rating.flank_roughness", f"{both(options.flank_roughness)} µm", other)
    return PerGear(*options.flank_roughness)


def _deviations(options: RatingSettings) -> Deviations:
    def each(values: tuple[float, float] | None) -> PerGear[float] | None:
        return PerGear(*values).map(lambda value: value * units.UM) if values else None

    def one(value: float | None) -> float | None:
        return None if value is None else value * units.UM

    return Deviations(
        single_pitch=each(options.fpt),
        base_pitch=each(options.fpb),
        profile_form=each(options.ffalpha),
        helix_slope=each(options.fhbeta),
        helix_slope_class_five=one(options.fhbeta5),
        shaft=one(options.fsh),
        manufacturing=one(options.fma),
    )


def rated_blanks(case: Case, options: RatingSettings) -> PerGear[Blank]:
    return PerGear(_blank(case, options, 0), _blank(case, options, 1))


def _blank(case: Case, options: RatingSettings, side: int) -> Blank:
    """The options override what the gear is drawn with."""
    inner, rim, web = (
        sizes[side] if sizes else None for sizes in (options.inner_diameter, options.rim_thickness, options.web_width)
    )
    gear = case.drawn_pair.gears[side]
    drawn = drawn_blank(gear)
    if drawn.inner_diameter:
        sizes = {
            "inner_diameter": (inner, drawn.inner_diameter),
            "rim_thickness": (rim, gear.root_radius - drawn.inner_diameter / 2),
            "web_width": (web, drawn.web_width or gear.overall_width),
        }
        for key, (given, own) in sizes.items():
            if given is not None and abs(given / own - 1) > 0.01:
                contradiction(f"rating.{key}", f"{given:g} mm", f"the {GEAR_NAMES[side]} is drawn with {own:.4g} mm")
    return Blank(inner_diameter=inner or drawn.inner_diameter, rim_thickness=rim, web_width=web or drawn.web_width)


def _overrides(options: RatingSettings) -> dict[str, Factor]:
    given = {symbol: getattr(options, symbol.casefold()) for names in FACTOR_NAMES.values() for symbol in names}
    if isinstance(options.khbeta, str):
        del given["KHbeta"]
    return {symbol: PerGear(*value) if isinstance(value, tuple) else value for symbol, value in given.items() if value}
