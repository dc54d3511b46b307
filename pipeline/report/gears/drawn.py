"""The tables of gears that have been checked, but not solved."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from pitchline.pipeline.report.blocks.content import Table
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.solving.stage_case import StageCase
from pitchline.pipeline.workflow.stage_schema import MESHES

from .charts import chart_tables
from .stage_table import stage_table
from .tables import gear_tables


def drawn_tables(cases: Sequence[Case]) -> Iterator[Table]:
    if pairs := [case for case in cases if not isinstance(case, StageCase)]:
        yield from _of_pairs(pairs)
    if stages := [case for case in cases if isinstance(case, StageCase)]:
        yield stage_table(stages)
        for mesh in MESHES:
            for table in _of_pairs([stage.nominal[mesh] for stage in stages]):
                yield replace(table, caption=f"{mesh.legend} {table.caption}")


def _of_pairs(cases: Sequence[Case]) -> tuple[Table, ...]:
    return *gear_tables(cases, solved=False), *chart_tables(cases)
