"""Runs `rating`, and lists its tables and headline figures."""

from collections.abc import Sequence

from pitchline.analytics.iso6336.nominal import root_widths, tangential_force
from pitchline.analytics.iso6336.rating import rate
from pitchline.analytics.iso6336.steels import describe_steel
from pitchline.geometry import DesignError, PerGear, collect_notices
from pitchline.geometry.common import GEAR_NAMES
from pitchline.geometry.hub import web_of
from pitchline.pipeline.reading.units import RPM, UM
from pitchline.pipeline.solving.analysis import Analysis, Columns, Headline, Model
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.workflow.inputs import LOADED_PAIR

from .conditions import rating_conditions, thinnest
from .face_load import WITH_ERRORS, face_load_method, with_face_load
from .options import FACTOR_NAMES, RatingOptions, RatingSettings
from .result import LoadCapacity
from .section import section
from .warnings import warn_of_rating

_STANDARDS = {2019: "ISO 6336:2019, method B", 2006: "ISO 6336:2006, method B, with the load factors of 2019"}


def _check(case: Case, options: RatingSettings) -> None:
    """The rating takes no time, so it is tried. Only a KHβ from the contact has to wait."""
    if options.khbeta in ("annex_e", "worst_contact") and not case.drawn_pair.has_shafts:
        raise DesignError(
            f"KHβ by {options.khbeta} follows from the shafts' deflection, and neither gear has a shaft.",
            "Add pair.pinion.shaft, or leave khbeta out for method C.",
            "khbeta",
        )
    if options.khbeta == "contact" and case.kind_of("contact") != "solid":
        raise DesignError(
            "A plane model has an even load across the face, so it cannot give KHβ.",
            "Give the pair a misalignment or use model kind solid, or leave khbeta out for method C.",
            "khbeta",
        )
    conditions = rating_conditions(case, options)
    # Its warnings can depend on that factor and on a relief's amount, so the run gives them.
    with collect_notices():
        rate(thinnest(case, case.drawn_pair), case.torque, case.speed, conditions)


def _run(case: Case, options: RatingSettings) -> LoadCapacity:
    conditions = rating_conditions(case, options)
    pair = thinnest(case, case.pair)
    method = face_load_method(pair, options, conditions)
    conditions, face_load = with_face_load(case, pair, conditions, method)
    rating = rate(pair, case.torque, case.speed, conditions)
    warn_of_rating(case, options, rating, method, face_load)
    contact, root = rating.contact, rating.root

    def of_method_c(length: float) -> float | None:
        return length / UM if method == "method_c" else None

    classes = conditions.tolerance_class
    assert isinstance(classes, tuple)
    return LoadCapacity(
        standard=_STANDARDS[options.edition],
        nominal_contact_stress_mpa=contact.nominal.pinion,
        contact_stress_mpa=contact.working,
        permissible_contact_stress_mpa=contact.strength.map(lambda limit: limit / options.min_safety_contact),
        safety_contact=contact.safety,
        nominal_root_stress_mpa=root.nominal,
        root_stress_mpa=root.working,
        permissible_root_stress_mpa=root.strength.map(lambda limit: limit / options.min_safety_root),
        safety_root=root.safety,
        factors=rating.factors,
        overridden=tuple(
            symbol for names in FACTOR_NAMES.values() for symbol in names if symbol in conditions.overrides
        ),
        material=conditions.steels.map(describe_steel),
        contact_limit_mpa=conditions.steels.map(lambda steel: steel.contact_limit),
        root_limit_mpa=conditions.steels.map(lambda steel: steel.root_limit),
        cycles=rating.cycles,
        tangential_force_n=tangential_force(case.pair, case.torque),
        single_stiffness_n_per_mm_um=rating.single_stiffness * UM,
        mesh_stiffness_n_per_mm_um=rating.mesh_stiffness * UM,
        resonance_rpm=rating.resonance_speed / RPM,
        initial_misalignment_um=of_method_c(rating.misalignment),
        effective_misalignment_um=of_method_c(rating.effective_misalignment),
        shaft_misalignment_um=of_method_c(rating.shaft_misalignment),
        manufacturing_misalignment_um=rating.manufacturing_misalignment / UM if method in WITH_ERRORS else None,
        lead_modification=rating.lead_modification if method == "method_c" else None,
        reduced_mass_kg_per_mm=1000 * rating.reduced_mass,
        root_width_mm=root_widths(pair),
        cut_shift=pair.gears.map(lambda gear: gear.cut_shift),
        tolerance_class=classes,
        viscosity_40=conditions.viscosity,
        khbeta_method=method,
        face_load=face_load,
        conditions=conditions,
    )


def _tables(result: LoadCapacity) -> dict[str, Columns]:
    factors = [value if isinstance(value, tuple) else PerGear(value, value) for value in result.factors.values()]
    return {
        "rating": {
            "gear": GEAR_NAMES,
            "contact_stress_mpa": result.contact_stress_mpa,
            "permissible_contact_stress_mpa": result.permissible_contact_stress_mpa,
            "safety_contact": result.safety_contact,
            "root_stress_mpa": result.root_stress_mpa,
            "permissible_root_stress_mpa": result.permissible_root_stress_mpa,
            "safety_root": result.safety_root,
        },
        "rating_factors": {
            "factor": list(result.factors),
            "pinion": [pinion for pinion, _ in factors],
            "wheel": [wheel for _, wheel in factors],
            "overridden": [symbol in result.overridden for symbol in result.factors],
        },
    }


def _models(case: Case, options: RatingSettings) -> Sequence[Model]:
    pair = case.drawn_pair
    is_webbed_on_shafts = options.khbeta is None and pair.has_shafts and any(map(web_of, pair.gears))
    return ("contact",) if options.solves_contact or is_webbed_on_shafts else ()


ANALYSIS = Analysis(
    RatingOptions,
    lambda _: (*LOADED_PAIR, "speed"),
    _run,
    section,
    headlines=[
        Headline("safety_contact", "ISO safety against pitting", "", lambda result: min(result.safety_contact), 3),
        Headline("safety_root", "ISO safety against breakage", "", lambda result: min(result.safety_root), 3),
    ],
    tables=_tables,
    check=_check,
    models=_models,
    result=LoadCapacity,
    with_ring=True,
    in_stage=True,
)
