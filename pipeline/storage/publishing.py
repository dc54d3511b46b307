"""Puts files into a user's folder so that a failure leaves the earlier ones whole, and nothing of theirs is lost."""

import hashlib
import json
import signal
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from pitchline.geometry.diagnostics import warn


@dataclass(frozen=True)
class Ledger:
    """The file in a folder that has the checksum of each file that Pitchline put there.

    A file that still has its checksum may be replaced. Any other is the user's, and is kept under another name.
    """

    name: str
    key: str | None
    """Under which the checksums stand in it. None if they are all that it holds."""
    whole_set: bool
    """Each publication stands in for the last, so that files which it does not write again are removed."""
    ours: str
    """What a file that may be replaced is, for the warning about one that is not."""

    def read(self, folder: Path) -> dict[str, object] | None:
        """None if the folder has no such file of ours."""
        try:
            data = json.loads((folder / self.name).read_text("utf-8"))
            return dict(data[self.key] if self.key else data)
        except (OSError, ValueError, KeyError, TypeError):
            return None


RUN_RECORD = Ledger("run.json", "files", whole_set=True, ours="written by the last run")
"""Whoever publishes a run writes this, with much else in it."""
EXPORT_RECORD = Ledger(".pitchline-exports.json", None, whole_set=False, ours="an untouched export")
"""Exports of several formats share a folder, so `publishing` adds to this."""


def check_writable(folder: Path) -> None:
    """Fail before the solve rather than after it."""
    existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    try:
        tempfile.TemporaryFile(dir=existing).close()
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(folder)) from error


def checksums(folder: Path) -> dict[str, str]:
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): file_checksum(path) for path in files}


def file_checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@contextmanager
def publishing(folder: Path, ledger: Ledger) -> Iterator[Path]:
    """A scratch folder whose files move into `folder` once all of them are whole."""
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".writing-", dir=folder) as name:
        scratch = Path(name)
        yield scratch
        fresh = checksums(scratch)
        listed = ledger.read(folder)
        if not ledger.whole_set:
            (scratch / ledger.name).write_text(json.dumps((listed or {}) | fresh, indent=1), "utf-8")
        # The ledger goes last, so that it never lists a file which is not there yet.
        files = [*(file for file in fresh if file != ledger.name), ledger.name]
        ours = {file for file, checksum in (listed or {}).items() if _holds(folder, file, checksum)}
        stale = ours - set(files) if ledger.whole_set else set()
        ours |= {file for file, checksum in fresh.items() if _holds(folder, file, checksum)}
        if listed is not None or not ledger.whole_set:
            ours.add(ledger.name)
        for file in files:
            (folder / file).parent.mkdir(parents=True, exist_ok=True)
        with _uninterrupted():
            for file in files:
                target = folder / file
                if _taken(target) and file not in ours:
                    kept = target.rename(_spare_name(target))
                    warn("file_kept", f"{target} was not {ledger.ours}, and is kept as {kept.name}.")
                (scratch / file).replace(target)
            for file in stale:
                (folder / file).unlink()


def _holds(folder: Path, file: str, checksum: object) -> bool:
    """A ledger may have been edited, so a name in it counts only if it is that of a plain file inside the folder."""
    path = folder / file
    if path.is_symlink() or not path.is_file() or not path.resolve().is_relative_to(folder.resolve()):
        return False
    return file_checksum(path) == checksum


def _taken(path: Path) -> bool:
    return path.is_symlink() or path.exists()


def _spare_name(path: Path) -> Path:
    names = (path.with_name(f"{path.stem}.kept{number}{path.suffix}") for number in count(1))
    return next(name for name in names if not _taken(name))


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """The renames take a moment, and stopping half way would mix two runs."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = {number: signal.signal(number, signal.SIG_IGN) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
