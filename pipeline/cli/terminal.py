"""What the command shows: results on standard output, progress and warnings on standard error."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from pitchline.geometry import Notice
from pitchline.pipeline.report.blocks.content import Table
from pitchline.pipeline.report.display import Display
from pitchline.pipeline.report.summary import grouped_notices, headline_table
from pitchline.pipeline.solving.solved import SolvedRun, analyses_in, outcomes


def _printable(text: str) -> Text:
    """Users' names are neither markup nor terminal codes."""
    return Text("".join(c if c.isprintable() or c in "\n\N{NO-BREAK SPACE}" else "?" for c in text))


def say(message: str, *, label: str = "", style: str = "") -> None:
    Console(stderr=True, soft_wrap=True).print(Text(label, style) + _printable(message))


def show_warnings(notices: Mapping[str, Iterable[Notice]]) -> None:
    for names, notice in grouped_notices(notices):
        say(f"{names}: {notice.message}" if names else notice.message, label="warning: ", style="yellow")


def show_table(table: Table, words: bool = False) -> None:
    """A table of `words` is set flush left."""
    headings, rows = Display().table(table)
    view = RichTable(title=_printable(table.caption), title_justify="left", title_style="bold")
    for index, heading in enumerate(headings):
        view.add_column(_printable(heading), justify="right" if index and not words else "left", overflow="fold")
    for row in rows:
        view.add_row(*map(_printable, row))
    console = Console()
    if not console.is_terminal:
        console = Console(width=160)
    console.print(view)


def show_results(run: SolvedRun, notices: Sequence[Notice]) -> None:
    """`notices` arose outside any variant."""
    if run.sweep_table:
        show_warnings({"": [*run.warnings, *notices]})
        show_table(next(block for block in run.sections[0].blocks if isinstance(block, Table)))
        return
    show_warnings({"": run.warnings})
    show_warnings({name: [*variant.warnings, *notices] for name, variant in run.shown.items()})
    summary = headline_table(run.name, run.shown)
    if summary.rows:
        show_table(summary)
    for key, analysis in analyses_in(run.shown).items():
        if analysis.answer:
            for outcome in outcomes(run.shown, key):
                table = analysis.answer(outcome)
                if run.comparison:
                    table = replace(table, caption=f"{outcome.name}: {table.caption}")
                show_table(table)


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """A spinner on a terminal, and a line for each step in a log."""
    console = Console(stderr=True)
    if not console.is_terminal:
        yield say
        return
    with console.status("starting") as status:
        yield lambda step: status.update(_printable(step))
