"""Puts files into a results folder so that a failure leaves the earlier ones whole."""

import hashlib
import json
import re
import signal
import tempfile
import threading
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from pitchline.geometry.diagnostics import warn

MANIFEST = "run.json"
"""Lists, under `files`, what a run wrote."""

_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)", re.IGNORECASE)


def file_stems(names: Iterable[str]) -> dict[str, str]:
    """A safe piece of a file name for each of the user's names, distinct on any file system."""
    stems: dict[str, str] = {}
    taken: set[str] = set()
    for name in names:
        stem = re.sub(r"[\W_]+", "_", unicodedata.normalize("NFC", name)).strip("_")[:40] or "variant"
        unique, count = stem, 1
        while unique.casefold() in taken or _RESERVED.fullmatch(unique):
            count += 1
            unique = f"{stem}_{count}"
        taken.add(unique.casefold())
        stems[name] = unique
    return stems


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
def staged(folder: Path) -> Iterator[Path]:
    """A scratch folder whose files replace the earlier run's once all of them are written."""
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".writing-", dir=folder) as scratch:
        yield Path(scratch)
        with uninterrupted():
            _publish(Path(scratch), folder)


def _earlier_files(folder: Path) -> set[Path]:
    """What the last run wrote here and nobody has changed since."""
    try:
        listed = dict(json.loads((folder / MANIFEST).read_text(encoding="utf-8"))["files"])
    except (OSError, ValueError, KeyError, TypeError):
        return set()
    paths = {folder / str(name): checksum for name, checksum in listed.items()}
    inside = (path for path in paths if path.resolve().is_relative_to(folder.resolve()) and path.is_file())
    return {path for path in inside if file_checksum(path) == paths[path]} | {folder / MANIFEST}


def _publish(scratch: Path, folder: Path) -> None:
    ours = _earlier_files(folder)
    moves = {path: folder / path.relative_to(scratch) for path in sorted(scratch.rglob("*")) if path.is_file()}
    for target in moves.values():
        target.parent.mkdir(parents=True, exist_ok=True)
    for source, target in moves.items():
        if target.exists() and target not in ours:
            spare = (target.with_name(f"{target.stem}.kept{n}{target.suffix}") for n in range(1, 10**6))
            kept = target.rename(next(path for path in spare if not path.exists()))
            warn("file_kept", f"{target} was not written by the last run, and is kept as {kept.name}.")
        source.replace(target)
    for stale in ours - set(moves.values()):
        stale.unlink()


@contextmanager
def uninterrupted() -> Iterator[None]:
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
