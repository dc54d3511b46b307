"""The `pitchline` command. Each command imports what it needs, which keeps `--help` quick."""

import os
import signal
import sys
from pathlib import Path
from typing import Annotated

import typer

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)

WorkflowFile = Annotated[Path, typer.Argument(metavar="FILE", help="The workflow, a YAML file.")]


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"pitchline {version('pitchline')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Loaded tooth contact of a gear pair by finite elements. Start with `pitchline init`."""


@app.command()
def run(
    file: WorkflowFile,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write. Default: FILE's name with -results.")
    ] = None,
    no_report: Annotated[bool, typer.Option("--no-report", help="Skip the report, pictures and fields.")] = False,
    no_cache: Annotated[bool, typer.Option("--no-cache", help="Neither read nor write stored compliances.")] = False,
) -> None:
    """Solve a workflow and write its results."""
    from pitchline.geometry import collect_notices

    from . import runner, terminal
    from .report.summary import summary_table

    folder = out or Path(f"{file.stem}-results")
    try:
        with terminal.progress() as progress, collect_notices() as notices:
            results = runner.run(file, folder, report=not no_report, progress=progress)
    except KeyboardInterrupt:
        terminal.say(f"Interrupted. Earlier results in {folder} are untouched.")
        raise typer.Exit(1) from None
    terminal.show_warnings({name: [*variant.warnings, *notices] for name, variant in results.variants.items()})
    terminal.show_table(summary_table(results))
    print(f"Results: {folder}" if no_report else f"Report: {folder / 'report.html'}")


@app.command()
def check(file: WorkflowFile) -> None:
    """Validate a workflow and show its geometry, without solving."""
    from . import terminal
    from .report.summary import dimensions_table
    from .runner import checked_cases
    from .workflow import load_workflow

    cases = checked_cases(load_workflow(file))
    terminal.show_table(dimensions_table(cases, solved=False))
    terminal.show_warnings({case.variant.name: case.notices for case in cases})


@app.command()
def init(
    example: Annotated[str, typer.Argument(help="An example's name, or `list` to see them all.")] = "starter",
) -> None:
    """Write a commented workflow to start from."""
    from .examples import copy_example, example_titles

    if example == "list":
        for name, title in example_titles().items():
            print(f"{name:24}{title}")
        return
    path = copy_example(example, Path())
    print(f"Wrote {path}. Edit it, then: pitchline run {path}")


@app.command()
def schema() -> None:
    """Print the workflow's JSON Schema, for editors."""
    import json

    from .json_schema import workflow_schema

    print(json.dumps(workflow_schema(), indent=1))


def main() -> None:
    """Exit with 2 for a problem in the input and 1 for any other failure, without a traceback."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        app()
    except Exception as error:
        if os.environ.get("PITCHLINE_DEBUG"):
            raise
        from pitchline.geometry import DesignError, SolveError

        from .errors import WorkflowError
        from .terminal import say

        if isinstance(error, WorkflowError | DesignError | SolveError):
            message = str(error)
        elif isinstance(error, OSError):
            message = f"{error.filename or 'Writing failed'}: {error.strerror or error}. Earlier results are untouched."
        else:
            message = f"Pitchline failed: {error!r}. Set PITCHLINE_DEBUG=1 to see where."
        for line in message.split("\n"):
            say(line, label="error: ", style="red")
        sys.exit(2 if isinstance(error, WorkflowError | DesignError) else 1)
