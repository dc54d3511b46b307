"""Finds what is wrong with a workflow's designs before any of them is solved."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from pitchline.geometry import Notice
from pitchline.geometry.idealisation import Kind
from pitchline.pipeline.reading.errors import Problem, WorkflowError, reason_of
from pitchline.pipeline.workflow.workflow import Workflow

from .analysis import Model
from .case import Case, Context
from .stage_case import case_of

_CHECKED_DESIGNS = 50


def checked_cases(workflow: Workflow, context: Context | None = None) -> list[Case]:
    """A case for each variant, once every variant's geometry has passed, so that a bad one costs no solve."""
    cases = [case_of(variant, context) for variant in workflow.variants]
    problems: dict[Problem, Problem] = {}
    for case in cases:
        case.notices += workflow.notices
        try:
            case.check()
        except WorkflowError as error:
            for problem in error.problems:
                # A fault that several variants share is told once, for the first of them.
                problems.setdefault(replace(problem, variant=None), problem)
    if problems:
        raise WorkflowError(*problems.values())
    for notice in mixed_models(case.models for case in cases):
        for case in cases:
            case.notices.append(notice)
    return cases


def mixed_models(designs: Iterable[Mapping[Model, Kind]]) -> list[Notice]:
    """A warning, if designs that are compared have different kinds of model. Only their user can have set those."""
    kinds: dict[Model, set[Kind]] = {}
    for models in designs:
        for model, kind in models.items():
            kinds.setdefault(model, set()).add(kind)
    mixed = sorted({kind for own in kinds.values() if len(own) > 1 for kind in own})
    if not mixed:
        return []
    message = (
        f"The designs are solved with different kinds of model: {' and '.join(mixed)}. Those differ by up to a tenth "
        "in stiffness and root stress, so a change between designs need not be one in the gears. To compare gears, "
        "give them all one model.kind."
    )
    return [Notice("mixed_models", message)]


def sampled_cases(workflow: Workflow) -> tuple[list[Case], list[Notice]]:
    """The first and last feasible designs in a sample of a sweep, and a warning if some in it are not."""
    assert workflow.sweep
    count = len(workflow.sweep)
    # Even steps could fall in with the length of one list, and see only one of its values.
    sample = sorted({0, count - 1, *np.random.default_rng(0).permutation(count)[:_CHECKED_DESIGNS].tolist()})
    cases = []
    reasons = []
    for index in sample:
        try:
            case = case_of(workflow.design(index))
            case.check()
            cases.append(case)
        except WorkflowError as error:
            reasons.append(f"The first, {workflow.sweep.name(index)}: {reason_of(error)}")
    ends = [cases[0], cases[-1]] if len(cases) > 2 else cases
    notices = mixed_models(case.models for case in cases)
    if not reasons:
        return ends, notices
    message = f"{len(reasons)} of the {len(sample)} designs checked cannot work. {reasons[0]}"
    if len(reasons) == count:
        raise WorkflowError(workflow.variants[0].document.problem(("sweep",), message))
    return ends, [Notice("infeasible", message), *notices]
