"""The export and import commands. Each imports what it needs, which keeps `--help` quick."""

from pathlib import Path
from typing import Annotated

import typer


def export(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The workflow, or a REXS file.")],
    format: Annotated[str, typer.Option("--format", metavar="FORMAT", help="dxf, step, stl, inp, msh or rexs.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write. Default: FILE's name with -export.")
    ] = None,
    deck: Annotated[
        str | None, typer.Option(metavar="KIND", help="For inp: contact or modal. Default: as the analyses imply.")
    ] = None,
    position: Annotated[
        float | None,
        typer.Option(metavar="P", help="For inp: base pitches from A. Default: the first listed, or the pitch point."),
    ] = None,
    tolerance: Annotated[
        float | None, typer.Option(metavar="UM", help="For dxf and stl: how far a chord may stray, in µm. Default: 1.")
    ] = None,
) -> None:
    """Write every variant for CAD, CalculiX or another gear program."""
    from pitchline.pipeline import exporting
    from pitchline.pipeline.storage.publishing import EXPORT_RECORD

    from . import terminal

    folder = out or Path(f"{file.stem}-export")
    earlier = EXPORT_RECORD.read(folder)
    try:
        with terminal.progress() as progress:
            done = exporting.export(
                file, format, folder, deck=deck, position=position, tolerance=tolerance, progress=progress
            )
    except KeyboardInterrupt:
        if EXPORT_RECORD.read(folder) == earlier:
            terminal.say(f"Interrupted. Earlier files in {folder} are untouched.")
        else:
            terminal.say(f"Interrupted, but the new files in {folder} are complete.")
        raise typer.Exit(1) from None
    terminal.show_warnings(done.warnings)
    print(*done.files, sep="\n")


def import_stage(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A REXS model: .rexs, .rexsj or .rexsz.")],
    out: Annotated[
        Path | None, typer.Option(metavar="YAML", help="The workflow to write. Default: FILE's name with .yaml.")
    ] = None,
    stage: Annotated[
        int | None, typer.Option(metavar="ID", help="The cylindrical stage's component id. Default: the first.")
    ] = None,
    only_list: Annotated[bool, typer.Option("--list", help="List the stages, and write nothing.")] = False,
) -> None:
    """List the stages of a REXS file, write a workflow from one, and name what is left out."""
    from pitchline.pipeline.exchange.rexs.archive import model_stem
    from pitchline.pipeline.importing import import_rexs, stage_table

    from . import terminal

    stages = stage_table(file)
    if stages.rows or only_list:
        terminal.show_table(stages, words=True)
    if only_list:
        return
    target = out or Path(f"{model_stem(file)}.yaml")
    terminal.show_warnings({"": import_rexs(file, target, stage)})
    print(f"Wrote {target}. Check it, then: pitchline run {target}")
