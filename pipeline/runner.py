"""Runs a workflow."""

import os
import time
from collections.abc import Callable
from pathlib import Path

from pitchline.geometry import collect_notices

from .case import Case, Context
from .dimensions import dimensions
from .errors import Problem, WorkflowError
from .results import Results, VariantResult, compare
from .workflow import Source, Workflow, load_workflow


def run(
    source: Source | Workflow,
    out: str | os.PathLike[str] | None = None,
    *,
    report: bool = True,
    progress: Callable[[str], None] | None = None,
) -> Results:
    """Run a workflow file or mapping. Files are written only if `out` names a folder.

    With `report` off, the page, the pictures and the fields are left out. `progress` is told of each step.
    """
    workflow = source if isinstance(source, Workflow) else load_workflow(source)
    context = Context(progress) if progress else Context()
    cases = checked_cases(workflow, context)
    if out is not None:
        from .folder import check_writable

        check_writable(Path(out))
    variants, seconds = {}, {}
    for case in cases:
        start = time.perf_counter()
        variants[case.variant.name] = solve_case(case)
        seconds[case.variant.name] = time.perf_counter() - start
    results = Results(workflow.name, variants, compare(variants), workflow, seconds)
    if out is not None:
        from .output import write_results

        write_results(results, out, report=report, progress=context.progress)
    return results


def checked_cases(workflow: Workflow, context: Context | None = None) -> list[Case]:
    """A case for each variant, once every variant's geometry has passed, so that a bad one costs no solve."""
    cases, problems = [Case(variant, context) for variant in workflow.variants], dict[str, Problem]()
    for case in cases:
        case.notices += workflow.notices
        try:
            case.check()
        except WorkflowError as error:
            for problem in error.problems:
                problems.setdefault(str(problem).partition(" (In variant")[0], problem)
    if problems:
        raise WorkflowError(*problems.values())
    return cases


def solve_case(case: Case) -> VariantResult:
    analyses = {key: case.result(key) for key in case.variant.options}
    with collect_notices(case.notices), case.variant.placing_errors():
        geometry = dimensions(case.pair, case.has("module"), case.has("face_width"))
    return VariantResult(geometry, tuple(case.notices), analyses, case)
