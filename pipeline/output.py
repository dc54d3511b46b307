"""The files of a results folder."""

import csv
import io
import json
import platform
import time
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime
from importlib import import_module
from importlib.metadata import version
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from pitchline.geometry import SolveError

from .reading.errors import cause_of
from .reading.spec import Spec
from .report.pictures import Painter
from .solving.analysis import Analysis, Outcome
from .solving.headlines import headline_rows, unit_key
from .solving.plain_data import FORMAT, number_texts, plain
from .solving.solved import SolvedRun, analyses_in, by_mesh, outcomes, results_data
from .storage.digests import library_versions
from .storage.file_names import file_stems
from .storage.publishing import RUN_RECORD, check_writable, checksums, publishing
from .workflow.variants import Variant

if TYPE_CHECKING:
    from pitchline.fem import Field

_MOST_WAITING = 6
"""Fields, which are held until they are written."""
_WORTH_COMPRESSING = 20_000
"""Nodes, or 2.5 MB. Compressing a field halves it at best, and makes it eight times slower to write."""
_CSV_ENCODING = "utf-8-sig"
"""Without the byte-order mark, Excel reads a file in the system's code page and garbles µm."""


def load_reporting() -> None:
    """What any report needs, for a run that has time to spare before it has results."""
    from .report.page import page_template

    page_template()
    import_module("meshio")


def write_run(run: SolvedRun, out: Path, painter: Painter | None, progress: Callable[[str], None]) -> Exception | None:
    """Without a `painter` there is no report: only the JSON and CSV files and the analyses' own text files.

    If making the fields or the report fails, the numbers are written all the same, and the error is returned.
    """
    failures: list[Exception] = []
    start = time.perf_counter()
    stems = file_stems(run.shown)
    check_writable(out)
    with publishing(out, RUN_RECORD) as folder, ExitStack() as stack:
        report = None
        writes: list[Future[None]] = []
        if painter:
            from .report.page import Report

            # It must have stopped drawing before the folder is moved or removed.
            stack.callback(painter.close)
            with _noting(failures):
                progress("report")
                report = Report(run, folder, painter)
                writes = _write_fields(run, folder, stems, stack.enter_context(ThreadPoolExecutor(1)))
        # Meanwhile the pictures are drawn, and the fields compressed.
        _write_numbers(run, folder, stems)
        if report and not failures:
            with _noting(failures):
                for write in writes:
                    write.result()
                report.write()
        stack.close()
        record = _run_record(run, time.perf_counter() - start)
        write_json(folder / RUN_RECORD.name, record | {"files": checksums(folder)})
    return failures[0] if failures else None


@contextmanager
def _noting(failures: list[Exception]) -> Iterator[None]:
    try:
        yield
    except OSError:
        raise
    except Exception as error:  # the fields solve the gears again, and can fail as any solve can
        failures.append(SolveError(f"The report could not be made. {cause_of(error)}"))
        failures[-1].__cause__ = error


def _write_numbers(run: SolvedRun, folder: Path, stems: dict[str, str]) -> None:
    if run.sweep_table:
        _write_sweep_json(folder / "results.json", run)
        write_csv(folder / "sweep.csv", run.sweep_table)
    else:
        variants = {name: variant.to_dict() for name, variant in run.variants.items()}
        write_json(folder / "results.json", results_data(variants, run.comparison, run.warnings or None))
    for name, rows in _tables(run).items():
        write_csv(folder / f"{name}.csv", rows)
    for analysis, outcome in _every_outcome(run):
        for name, text in analysis.files(outcome.case, outcome.result).items():
            encoding = _CSV_ENCODING if name.endswith(".csv") else "utf-8"
            (folder / f"{_stem(stems, outcome)}-{name}").write_text(text, encoding)


def _every_outcome(run: SolvedRun) -> Iterator[tuple[Analysis[Any, Any], Outcome[Any]]]:
    for variants in by_mesh(run.shown).values():
        for key, analysis in analyses_in(variants).items():
            for outcome in outcomes(variants, key):
                yield analysis, outcome


def _stem(stems: dict[str, str], outcome: Outcome[Any]) -> str:
    mesh = outcome.case.variant.mesh
    return f"{stems[outcome.name]}-{mesh.key}" if mesh else stems[outcome.name]


def _write_fields(run: SolvedRun, folder: Path, stems: dict[str, str], pool: ThreadPoolExecutor) -> list[Future[None]]:
    writes: list[Future[None]] = []
    for analysis, outcome in _every_outcome(run):
        for name, field in analysis.fields(outcome.case, outcome.result).items():
            wait(writes[:-_MOST_WAITING])
            writes.append(pool.submit(write_field, folder / "fields" / f"{_stem(stems, outcome)}-{name}.vtu", field))
    return writes


def _write_sweep_json(path: Path, run: SolvedRun) -> None:
    """The same as `Results.to_dict` gives, but a design to a line, and never all in memory as objects."""
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
    with path.open("w", encoding="utf-8", errors="backslashreplace") as file:
        file.write(f'{{\n "format": {FORMAT},\n')
        for key, entries in (("variants", run.sweep_entries), ("comparison", run.sweep_comparison)):
            file.write(f' "{key}": {{')
            separator = ""
            for name, text in entries.items():
                file.write(f"{separator}\n  {encode(name)}: {text}")
                separator = ","
            file.write("\n },\n")
        file.write(f' "warnings": {encode(plain(run.warnings))}\n}}\n')


def write_json(path: Path, data: object) -> None:
    path.write_text(json.dumps(data, indent=1, ensure_ascii=False, allow_nan=False) + "\n", "utf-8", "backslashreplace")


def write_csv(path: Path, rows: Iterable[Mapping[str, Any]]) -> None:
    rows = list(rows)
    keys = list(dict.fromkeys(chain.from_iterable(rows)))
    text = io.StringIO(newline="")
    writer = csv.writer(text)
    writer.writerow(keys)
    writer.writerows(zip(*(_column([row.get(key) for row in rows]) for key in keys), strict=True))
    with path.open("w", newline="", encoding=_CSV_ENCODING, errors="replace") as file:
        file.write(text.getvalue())


def _column(values: list[Any]) -> list[Any]:
    kinds = set(map(type, values))
    # A long column of numbers is written far quicker in one go.
    if kinds <= {float, np.float64, type(None)}:
        numbers = np.array(values, dtype=float)
        texts = number_texts(numbers)
        for at in np.flatnonzero(~np.isfinite(numbers)).tolist():
            texts[at] = ""
        return texts
    if kinds == {str}:
        cells = {text: _cell(text) for text in set(values)}
        return [cells[text] for text in values]
    return [_cell(value if isinstance(value, str) else plain(value)) for value in values]


def _cell(value: object) -> object:
    """A spreadsheet would run text that starts like a formula."""
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return value


def write_field(path: Path, field: "Field") -> None:
    import meshio

    from pitchline.fem.bodies.elasticity import von_mises

    data = {
        "displacement_mm": field.displacement,
        "stress_mpa": field.stress.T,
        "von_mises_mpa": von_mises(field.stress),
    }
    path.parent.mkdir(exist_ok=True)
    point_data = {name: values.astype("float32") for name, values in data.items()}
    mesh = meshio.Mesh(field.points, [(field.cell_type, field.cells.astype("int32"))], point_data)
    mesh.write(path, compression="zlib" if len(field.points) > _WORTH_COMPRESSING else None)


def _tables(run: SolvedRun) -> dict[str, list[dict[str, Any]]]:
    summary: dict[str, dict[str, Any]] = {name: {"variant": name} for name in run.shown}
    for headline, values in headline_rows(run.shown):
        for name, value in values.items():
            summary[name][unit_key(headline.name, headline.unit)] = value
    tables: dict[str, list[dict[str, Any]]] = defaultdict(list)
    tables["summary"] = list(summary.values())
    for analysis, outcome in _every_outcome(run):
        mesh = outcome.case.variant.mesh
        whose = {"variant": outcome.name} | ({"mesh": mesh.key} if mesh else {})
        for name, columns in analysis.tables(outcome.result).items():
            for row in zip(*columns.values(), strict=True):
                tables[name].append(whose | dict(zip(columns, row, strict=True)))
    return tables


def _run_record(run: SolvedRun, writing: float) -> dict[str, Any]:
    variants = {variant.name: _resolved_variant(variant) for variant in run.workflow.variants}
    workflow = _resolved(run.workflow.settings) | {"variants": variants}
    if run.workflow.sweep:
        workflow["sweep"] = {swept.key.name: swept.values for swept in run.workflow.sweep.inputs}
    return {
        "format": FORMAT,
        "finished": datetime.now(UTC).isoformat(timespec="seconds"),
        "versions": {"python": platform.python_version(), "pitchline": version("pitchline")} | library_versions(),
        "timings_s": {"variants": run.seconds, "writing": writing},
        "workflow": workflow,
        "shown": {name: _resolved_variant(solved.case.variant, solved.failures) for name, solved in run.shown.items()},
    }


def _resolved_variant(variant: Variant, failed: Container[str] = ()) -> dict[str, Any]:
    analyses = {key: _resolved(options) for key, options in variant.options.items() if key not in failed}
    if variant.stage:
        # The two meshes' own options are under the names of a pair's gears, which a stage does not take.
        given = variant.data.get("analyses") or {}
        analyses |= {key: given.get(key) or {} for key in variant.pairs[0].options}
    return _resolved(variant.stage or variant.design) | {"analyses": analyses}


def _resolved(section: Spec) -> dict[str, Any]:
    """Its keys with every default filled in."""
    return section.model_dump(mode="json", exclude_none=True, by_alias=True)
