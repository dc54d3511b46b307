"""Puts exported files into a folder that may hold a run's results and the user's own files."""

import json
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from pitchline.geometry.diagnostics import warn

from ..folder import checksums, file_checksum, uninterrupted

LEDGER = ".pitchline-exports.json"
"""The checksum of each file as it was exported, which tells an old export from a file to keep."""


@contextmanager
def publishing(folder: Path, written: list[Path]) -> Iterator[Path]:
    """A scratch folder whose files move into `folder` once all are whole, and are then added to `written`."""
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".writing-", dir=folder) as name:
        scratch = Path(name)
        yield scratch
        fresh, earlier = checksums(scratch), _ledger(folder)
        (scratch / LEDGER).write_text(json.dumps(earlier | fresh, indent=1), "utf-8")
        with uninterrupted():
            for file, checksum in fresh.items():
                target = folder / file
                if _taken(target) and not _holds(target, checksum, earlier.get(file)):
                    spare = (target.with_name(f"{target.stem}.kept{n}{target.suffix}") for n in count(1))
                    kept = target.rename(next(path for path in spare if not _taken(path)))
                    warn("file_kept", f"{target} was not an untouched export, and is kept as {kept.name}.")
                written.append((scratch / file).replace(target))
            (scratch / LEDGER).replace(folder / LEDGER)


def _taken(path: Path) -> bool:
    return path.is_symlink() or path.exists()


def _holds(path: Path, *known: object) -> bool:
    return path.is_file() and not path.is_symlink() and file_checksum(path) in known


def _ledger(folder: Path) -> dict[str, object]:
    try:
        return dict(json.loads((folder / LEDGER).read_text("utf-8")))
    except (OSError, ValueError, TypeError):
        return {}
