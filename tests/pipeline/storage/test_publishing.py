"""Results and exports on a file system that behaves as Windows's does."""

import codecs
import errno
import io
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from running import workflow

from pitchline.pipeline import export, output, run
from pitchline.pipeline.cli.commands import main
from pitchline.pipeline.exchange import formats
from pitchline.pipeline.output import write_csv, write_json
from pitchline.pipeline.solving.case import Case
from pitchline.pipeline.storage.publishing import RUN_RECORD, check_writable, checksums, publishing

QUICK = workflow(model={"mesh": "coarse"}, analyses={"static": {}, "checks": False})


def refusal(path, winerror):
    error = PermissionError(errno.EACCES, "Access is denied", str(path))
    error.winerror = winerror
    return error


@pytest.fixture
def held(monkeypatch):
    """A set of the paths that another program has open: none can be renamed, replaced or deleted."""
    paths = set()

    def guarded(real):
        def call(*names, **options):
            for name, winerror in zip(names, (32, 5), strict=False):
                if Path(name) in paths:
                    raise refusal(names[0], winerror)
            return real(*names, **options)

        return call

    for name in ("rename", "replace", "unlink"):
        monkeypatch.setattr(os, name, guarded(getattr(os, name)))
    monkeypatch.setattr("time.sleep", lambda _: None)
    return paths


def publish(folder, files):
    with publishing(folder, RUN_RECORD) as scratch:
        for name, text in files.items():
            (scratch / name).parent.mkdir(exist_ok=True)
            (scratch / name).write_text(text)
        write_json(scratch / RUN_RECORD.name, {"files": checksums(scratch)})


def state(folder):
    return checksums(folder), sorted(path.name for path in folder.iterdir())


FIRST = {"a.csv": "1", "fields/b.vtu": "1", "stale.csv": "1", "summary.csv": "1"}
SECOND = {"a.csv": "2", "fields/b.vtu": "2", "mine.csv": "2", "new.csv": "2", "summary.csv": "2"}


@pytest.fixture
def folder(tmp_path):
    """An earlier run, and a file of the user's that is in the way of the next."""
    publish(tmp_path, FIRST)
    (tmp_path / "mine.csv").write_text("mine")
    return tmp_path


@pytest.fixture
def command(monkeypatch, capsys):
    """Runs the command in this process. Returns its exit status and its standard error."""

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["pitchline", *map(str, arguments)])
        monkeypatch.setattr(signal, "signal", lambda *_: None)
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, capsys.readouterr().err

    return call


@pytest.fixture
def pair_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("workflow") / "pair.yaml"
    write_json(path, QUICK)
    return path


@pytest.mark.parametrize("name", ["summary.csv", "stale.csv", "mine.csv", "fields/b.vtu", "run.json"])
def test_an_open_file_is_named_and_nothing_changes(folder, held, name):
    before = state(folder)
    held.add(folder / name)
    with pytest.raises(PermissionError, match="Close it") as raised:
        publish(folder, SECOND)
    assert raised.value.filename == str(folder / name)
    assert state(folder) == before


def test_a_file_that_cannot_even_be_read_is_named(folder, monkeypatch):
    real = io.open

    def guarded(path, *more, **options):
        if path == folder / "run.json":
            raise PermissionError(errno.EACCES, "Permission denied", str(path))
        return real(path, *more, **options)

    monkeypatch.setattr(io, "open", guarded)
    with pytest.raises(PermissionError, match=r"close it.*run\.json"):
        publish(folder, SECOND)
    assert (folder / "a.csv").read_text() == "1"


def fail_moves(monkeypatch, fails):
    """`fails` is given the number of a move, from 1. The probes do not count."""
    real, moves = os.replace, []

    def replace(source, target):
        if source != target:
            if (source, target) not in moves:
                moves.append((source, target))
            if fails(moves.index((source, target)) + 1):
                raise refusal(source, 5)
        real(source, target)

    monkeypatch.setattr(os, "replace", replace)
    monkeypatch.setattr("time.sleep", lambda _: None)


# Five earlier files leave, the user's is renamed, and six come in.
@pytest.mark.parametrize("failing", range(1, 13))
def test_a_move_that_fails_after_the_probe_is_rolled_back(folder, monkeypatch, failing, recwarn):
    before = state(folder)
    fail_moves(monkeypatch, lambda number: number == failing)
    with pytest.raises(PermissionError, match="Close it") as raised:
        publish(folder, SECOND)
    assert Path(raised.value.filename).relative_to(folder).as_posix() in {*FIRST, *SECOND, "run.json"}
    assert raised.value.__notes__ == [f"The files in {folder} are as they were."]
    assert state(folder) == before
    assert not recwarn.list


def test_a_failed_rollback_is_admitted_and_loses_nothing(folder, monkeypatch):
    before = checksums(folder)
    fail_moves(monkeypatch, lambda number: number > 6)
    with pytest.raises(PermissionError) as raised:
        publish(folder, SECOND)
    (aside,) = folder.glob(".earlier-*")
    said = " ".join(raised.value.__notes__)
    assert ("as they were" in said, "incomplete" in said, str(aside) in said) == (False, True, True)
    assert before.items() <= (checksums(folder) | checksums(aside)).items()


def test_a_file_that_is_held_for_a_moment_is_waited_for(folder, held, monkeypatch):
    held.add(folder / "summary.csv")
    monkeypatch.setattr("time.sleep", lambda _: held.clear())
    publish(folder, SECOND)
    assert state(folder)[1] == ["a.csv", "fields", "mine.csv", "mine.kept1.csv", "new.csv", "run.json", "summary.csv"]
    assert (folder / "summary.csv").read_text() == "2"


def test_a_run_names_every_open_file_before_it_solves(folder, held, command, pair_file, monkeypatch):
    held.update({folder / "a.csv", folder / "summary.csv"})
    monkeypatch.setattr(Case, "result", lambda *_: pytest.fail("It solved."))
    assert command("run", pair_file, "--out", folder) == (
        1,
        f"error: {folder / 'a.csv'}: The file is open in another program. Close it and try again. "
        "The same goes for summary.csv.\n",
    )


@pytest.mark.parametrize(
    ("format", "options"), [("dxf", {}), ("rexs", {}), ("inp", {}), ("inp", {"deck": "modal"})], ids=str
)
def test_an_export_names_an_open_file_before_it_starts(tmp_path, held, monkeypatch, format, options):
    source = QUICK | {"model": {"mesh": "coarse", "kind": "plane_strain"}}
    files = export(source, format, tmp_path, **options).files
    monkeypatch.setitem(formats.FORMATS, format, lambda _: pytest.fail("It started."))
    for file in files:
        held.add(file)
        with pytest.raises(PermissionError, match=file.name):
            export(source, format, tmp_path, **options)
        held.clear()


def test_an_open_file_of_another_format_is_not_in_the_way(tmp_path, held):
    held.update(export(QUICK, "dxf", tmp_path).files)
    assert export(QUICK, "rexs", tmp_path).files[0].exists()


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(errno.EIO, "Input/output error")], ids=repr)
def test_a_failure_after_the_files_are_in_does_not_call_them_untouched(
    folder, command, pair_file, monkeypatch, failure
):
    real = output.write_run

    def write_and_fail(*arguments):
        real(*arguments)
        raise failure

    monkeypatch.setattr(output, "write_run", write_and_fail)
    status, said = command("run", pair_file, "--out", folder, "--no-report")
    assert (folder / "results.json").exists()
    assert (status, "untouched" in said, "as they were" in said) == (1, False, False)


def test_a_journal_that_is_held_does_not_fail_a_finished_sweep(tmp_path, held):
    journal = tmp_path / f".sweep-{'0' * 32}.rows"
    journal.touch()
    held.add(journal)
    assert len(run(QUICK | {"sweep": {"load.torque": [100]}}, tmp_path, report=False).sweep) == 1


def test_files_are_staged_in_a_folder_with_ordinary_permissions(tmp_path, monkeypatch):
    """On Windows the mode 0o700 gives a folder an owner-only access list, which its files take along."""
    real, modes = os.mkdir, set()

    def mkdir(path, mode=0o777):
        modes.add(mode)
        real(path, mode)

    monkeypatch.setattr(os, "mkdir", mkdir)
    publish(tmp_path / "out", FIRST)
    assert modes == {0o777}


def test_a_denied_folder_is_refused_at_the_first_try(tmp_path, monkeypatch):
    """On Windows `os.access` calls every folder writable, so tempfile takes a refusal for a clash of names."""
    tries = []

    def deny(path, *_):
        tries.append(path)
        if len(tries) > 1:
            pytest.fail("It tried again.")
        raise refusal(path, 5)

    class WindowsOs:
        name = "nt"

        def __getattr__(self, name):
            return getattr(os, name)

    with monkeypatch.context() as patch:
        patch.setattr(tempfile, "_os", WindowsOs())
        patch.setattr(os, "open", deny)
        with pytest.raises(PermissionError) as raised:
            check_writable(tmp_path)
    assert raised.value.filename == str(tmp_path)


def test_a_drive_that_is_not_there_is_named(tmp_path, monkeypatch):
    """On Windows not even the root of a path need exist."""
    with monkeypatch.context() as patch:
        patch.setattr(Path, "exists", lambda _: False)
        with pytest.raises(FileNotFoundError) as raised:
            check_writable(tmp_path / "drive" / "out")
    assert raised.value.filename == str(tmp_path / "drive" / "out")


def test_a_csv_file_has_the_mark_that_excel_needs(tmp_path):
    write_csv(tmp_path / "table.csv", [{"unit": "µm"}])
    assert (tmp_path / "table.csv").read_bytes() == codecs.BOM_UTF8 + "unit\r\nµm\r\n".encode()


def test_a_csv_column_leaves_what_is_no_finite_number_empty(tmp_path):
    values = [1 / 3, None, float("nan"), float("-inf"), 2.0, -1.5e-7]
    write_csv(tmp_path / "table.csv", [{"row": row, "value": value} for row, value in enumerate(values)])
    lines = (tmp_path / "table.csv").read_text("utf-8-sig").split()
    assert lines == ["row,value", "0,0.3333333333", "1,", "2,", "3,", "4,2.0", "5,-1.5e-07"]


@pytest.mark.slow
def test_no_text_is_read_or_written_in_the_systems_code_page(tmp_path, pair_file):
    script = f"""
import warnings
from pathlib import Path
from pitchline.pipeline import export, run
from pitchline.pipeline.importing import import_rexs
from pitchline.pipeline.viewer.subjects import subjects_in
warnings.filterwarnings("error", category=EncodingWarning, module="pitchline")
run({str(pair_file)!r}, "out")
subjects_in(Path("out"))
for format in ("dxf", "step", "stl", "inp", "msh", "rexs"):
    export({str(pair_file)!r}, format, "out")
import_rexs(Path("out/base.rexs"), Path("back.yaml"))
"""
    done = subprocess.run(
        [sys.executable, "-X", "warn_default_encoding", "-c", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
