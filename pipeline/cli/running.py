"""The `run` command, apart from its declaration, so that it can start without typer."""

import atexit
import os
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from pitchline.geometry import SolveError, collect_notices

from .process import loading_solvers

if TYPE_CHECKING:
    from pitchline.pipeline.report.pictures import Painter
    from pitchline.pipeline.storage.table_maker import TableMaker


def plain_run(arguments: Sequence[str]) -> Callable[[], None] | None:
    """The work of `run FILE`, with at most --out DIR, --no-report and --no-cache. Any other line is for typer."""
    # On Windows it is typer that expands ~ and wildcards.
    if len(arguments) < 2 or arguments[0] != "run" or arguments[1].startswith("-") or os.name == "nt":
        return None
    (_, file, *options), out = arguments, None
    if "--out" in options[:-1]:
        at = options.index("--out")
        out, options = options[at + 1], options[:at] + options[at + 2 :]
    if not set(options) <= {"--no-report", "--no-cache"} or (out and out.startswith("-")):
        return None
    folder = None if out is None else Path(out)
    return partial(run_workflow, Path(file), folder, "--no-report" in options, "--no-cache" in options, None, None)


def _started_helper(no_report: bool) -> "tuple[TableMaker | None, Painter | None]":
    """It loads its libraries on the second core, while this process loads its own and reads the workflow."""
    if no_report:
        from pitchline.pipeline.storage.table_maker import TableMaker

        table_maker = TableMaker()
        atexit.register(table_maker.close)
        return table_maker, None
    from pitchline.fem.solvers.threads import blas_threads
    from pitchline.pipeline.report.pictures import Painter

    painter = Painter()
    atexit.register(painter.close)
    if blas_threads() > 1:
        painter.start()
    return None, painter


def run_workflow(
    file: Path, out: Path | None, no_report: bool, no_cache: bool, jobs: int | None, scheduler: str | None
) -> None:
    with loading_solvers():
        table_maker, painter = _started_helper(no_report)

        from pitchline.pipeline import runner
        from pitchline.pipeline.storage.publishing import RUN_RECORD
        from pitchline.pipeline.sweep.journal import has_journal

        from . import terminal

    folder = out or Path(f"{file.stem}-results")
    earlier = RUN_RECORD.read(folder)
    try:
        with terminal.progress() as progress, collect_notices() as notices:
            results, failure = runner.solved_run(
                file,
                folder,
                painter=painter,
                cache=not no_cache,
                jobs=jobs,
                scheduler=scheduler,
                progress=progress,
                # The only other thread is the spinner's.
                may_fork=True,
                table_maker=table_maker,
            )
    except KeyboardInterrupt:
        message = f"Interrupted. Earlier results in {folder} are untouched."
        if RUN_RECORD.read(folder) != earlier:
            message = f"Interrupted, but the new results in {folder} are complete."
        elif has_journal(folder):
            message += " Run the same command again to resume the sweep."
        terminal.say(message)
        raise SystemExit(1) from None
    terminal.show_results(results, notices)
    page = folder / "report.html"
    print(f"Report: {page}" if page.exists() and not no_report else f"Results: {folder}")
    if failure:
        raise failure
    if failed := sum(row["status"] == "failed" for row in results.sweep_table):
        raise SolveError(f"{failed:,} of {len(results.sweep_table):,} designs could not be solved. sweep.csv says why.")
