"""The conditions that the options of `rating` stand for."""

from pitchline.analytics.iso6336.load_factors import Shaft
from pitchline.analytics.iso6336.rating import Factor, RatingConditions
from pitchline.fem.contact.face import face_loads
from pitchline.geometry import PerGear
from pitchline.pipeline.reading import units
from pitchline.pipeline.solving.case import Case

from .options import FACTOR_NAMES, RatingSettings
from .steels import rated_steels


def rating_conditions(case: Case, options: RatingSettings) -> RatingConditions:
    friction = case.design.friction
    shaft = options.shaft
    averages = friction.roughness if friction and friction.roughness else (0.8,)
    flanks = options.flank_roughness or (6 * averages[0], 6 * averages[-1])
    return RatingConditions(
        steels=rated_steels(case.drawn_pair, options),
        cycles=options.cycles or (options.hours or 20_000) * 60 * case.speed / units.RPM,
        tolerance_class=case.tolerance_class(options.quality),
        edition=options.edition,
        viscosity=options.viscosity_40,
        flank_roughness=PerGear(*flanks).map(lambda height: height * units.UM),
        root_roughness=PerGear(*options.root_roughness).map(lambda height: height * units.UM),
        pitting_allowed=options.pitting_allowed,
        final_life_factor=options.final_life_factor,
        lead_modification=options.lead_modification,
        shaft=Shaft(shaft.span, shaft.offset, shaft.diameter, shaft.layout) if shaft else None,
        overrides=_overrides(case, options),
    )


def _overrides(case: Case, options: RatingSettings) -> dict[str, Factor]:
    given = {symbol: getattr(options, symbol.casefold()) for names in FACTOR_NAMES.values() for symbol in names}
    if options.khbeta == "contact":
        given["KHbeta"] = face_loads(case.cycle).load_factor
    return {symbol: PerGear(*value) if isinstance(value, tuple) else value for symbol, value in given.items() if value}
