"""The files of a results folder."""

import csv
import json
import os
import platform
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .analyses import analysis
from .digests import library_versions
from .folder import MANIFEST, checksums, file_stems, staged
from .results import FORMAT, Results, analysis_keys, headline_rows, outcomes, plain, unit_key

if TYPE_CHECKING:
    from pitchline.fem import Field


def write_results(
    results: Results, out: str | os.PathLike[str], *, report: bool = True, progress: Callable[[str], None] | None = None
) -> None:
    """Write a run's files into a folder. With `report` off, only the JSON and CSV files."""
    start = time.perf_counter()
    stems = file_stems(results._shown)
    with staged(Path(out)) as folder:
        if results.sweep:
            _write_sweep_json(folder / "results.json", results)
            write_csv(folder / "sweep.csv", results.sweep)
        else:
            write_json(folder / "results.json", results.to_dict())
        for name, rows in _tables(results).items():
            write_csv(folder / f"{name}.csv", rows)
        for key in analysis_keys(results._shown):
            for outcome in outcomes(results._shown, key):
                stem = stems[outcome.name]
                for name, text in analysis(key).files(outcome.case, outcome.result).items():
                    (folder / f"{stem}-{name}").write_text(text, encoding="utf-8")
                for name, field in (analysis(key).fields(outcome.case, outcome.result) if report else {}).items():
                    write_field(folder / "fields" / f"{stem}-{name}.vtu", field)
        if report:
            from .report.page import write_report

            if progress:
                progress("report")
            write_report(results, folder)
        write_json(folder / MANIFEST, _run_record(results, time.perf_counter() - start) | {"files": checksums(folder)})


def write_json(path: Path, data: object) -> None:
    path.write_text(json.dumps(data, indent=1, ensure_ascii=False, allow_nan=False) + "\n", "utf-8", "backslashreplace")


def _write_sweep_json(path: Path, results: Results) -> None:
    """The same as `to_dict` gives, but a design to a line, and never all in memory."""
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
    parts = {
        "variants": ((name, variant._json()) for name, variant in results.variants.items()),
        "comparison": ((name, encode(changes)) for name, changes in results.comparison.items()),
    }
    with path.open("w", encoding="utf-8", errors="backslashreplace") as file:
        file.write(f'{{\n "format": {FORMAT},\n')
        for key, entries in parts.items():
            file.write(f' "{key}": {{')
            file.writelines(f"{',' * bool(at)}\n  {encode(name)}: {text}" for at, (name, text) in enumerate(entries))
            file.write("\n },\n")
        file.write(f' "warnings": {encode(plain(results.warnings))}\n}}\n')


def write_csv(path: Path, rows: Iterable[Mapping[str, Any]]) -> None:
    rows = list(rows)
    with path.open("w", newline="", encoding="utf-8", errors="replace") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
        writer.writeheader()
        writer.writerows({key: _cell(plain(value)) for key, value in row.items()} for row in rows)


def _cell(value: object) -> object:
    """A spreadsheet would run text that starts like a formula."""
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(tuple("=+-@")) else value


def write_field(path: Path, field: "Field") -> None:
    import meshio

    from pitchline.fem.elasticity import von_mises

    data = {
        "displacement_mm": field.displacement,
        "stress_mpa": field.stress.T,
        "von_mises_mpa": von_mises(field.stress),
    }
    path.parent.mkdir(exist_ok=True)
    point_data = {name: values.astype("float32") for name, values in data.items()}
    meshio.Mesh(field.points, [(field.cell_type, field.cells.astype("int32"))], point_data).write(path)


def _tables(results: Results) -> dict[str, list[dict[str, Any]]]:
    summary: dict[str, dict[str, Any]] = {name: {"variant": name} for name in results._shown}
    for headline, values in headline_rows(results._shown):
        for name, value in values.items():
            summary[name][unit_key(headline.name, headline.unit)] = value
    tables = defaultdict(list, summary=list(summary.values()))
    for key in analysis_keys(results._shown):
        for outcome in outcomes(results._shown, key):
            for name, columns in analysis(key).tables(outcome.result).items():
                for row in zip(*columns.values(), strict=True):
                    tables[name].append({"variant": outcome.name} | dict(zip(columns, row, strict=True)))
    return tables


def _run_record(results: Results, writing: float) -> dict[str, Any]:
    workflow = results._workflow
    resolved = {
        variant.name: variant.design.model_dump(mode="json", exclude_none=True, by_alias=True)
        | {
            "analyses": {
                key: spec.model_dump(mode="json", exclude_none=True, by_alias=True)
                for key, spec in variant.options.items()
            }
        }
        for variant in workflow.variants
    }
    swept = {"sweep": {swept.key.name: swept.values for swept in workflow.sweep.inputs}} if workflow.sweep else {}
    return {
        "format": FORMAT,
        "finished": datetime.now(UTC).isoformat(timespec="seconds"),
        "versions": {"python": platform.python_version(), "pitchline": version("pitchline")} | library_versions(),
        "timings_s": {"variants": results._seconds, "writing": writing},
        "workflow": workflow.settings.model_dump(mode="json", exclude_none=True) | {"variants": resolved} | swept,
    }
