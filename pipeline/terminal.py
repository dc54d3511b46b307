"""What the command shows: results on standard output, progress and warnings on standard error."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from pitchline.geometry import Notice

from .report.blocks import Table
from .report.display import Display
from .report.summary import grouped_notices, summary_table
from .results import Results, outcomes


def _printable(text: str) -> Text:
    """Users' names are neither markup nor terminal codes."""
    return Text("".join(c if c.isprintable() or c in "\n\N{NO-BREAK SPACE}" else "?" for c in text))


def say(message: str, *, label: str = "", style: str = "") -> None:
    Console(stderr=True, soft_wrap=True).print(Text(label, style) + _printable(message))


def show_warnings(notices: Mapping[str, Iterable[Notice]]) -> None:
    for names, notice in grouped_notices(notices):
        say(f"{names}: {notice.message}" if names else notice.message, label="warning: ", style="yellow")


def show_table(table: Table) -> None:
    headings, rows = Display().table(table)
    view = RichTable(title=_printable(table.caption), title_justify="left", title_style="bold")
    for index, heading in enumerate(headings):
        view.add_column(_printable(heading), justify="right" if index else "left", overflow="fold")
    for row in rows:
        view.add_row(*map(_printable, row))
    console = Console()
    (console if console.is_terminal else Console(width=160)).print(view)


def show_results(results: Results, notices: Sequence[Notice]) -> None:
    """`notices` arose outside any variant."""
    if results.sweep:
        show_warnings({"": [*results.warnings, *notices]})
        show_table(next(block for block in results._sections[0].blocks if isinstance(block, Table)))
    else:
        show_warnings({name: [*variant.warnings, *notices] for name, variant in results.variants.items()})
        if (summary := summary_table(results)).rows:
            show_table(summary)
        for outcome in outcomes(results.variants, "optimise"):
            from .analyses.optimise_section import inputs_table

            table = inputs_table(outcome.result, outcome.case.options("optimise"))
            show_table(replace(table, caption=f"{outcome.name}: {table.caption}") if results.comparison else table)


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """A spinner on a terminal, and a line for each step in a log."""
    console = Console(stderr=True)
    if not console.is_terminal:
        yield say
        return
    with console.status("starting") as status:
        yield lambda step: status.update(_printable(step))
