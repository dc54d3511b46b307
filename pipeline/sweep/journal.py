"""The rows of an unfinished sweep, kept in its results folder so that the next run carries on from them."""

import json
import re
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import fields
from pathlib import Path

from .row import Row


class Journal:
    """A line for each row, after its checksum: a run that is killed may leave half a line."""

    def __init__(self, folder: Path, fingerprint: str) -> None:
        self.path = folder / f".sweep-{fingerprint[:32]}.rows"

    def rows(self) -> Iterator[Row]:
        with suppress(FileNotFoundError), self.path.open("rb") as file:
            for line in file:
                checksum, _, text = line.rstrip(b"\n").partition(b" ")
                if checksum == b"%08x" % zlib.crc32(text):
                    yield Row(*json.loads(text))

    def add(self, rows: Iterable[Row]) -> None:
        texts = (json.dumps([getattr(row, field.name) for field in fields(Row)]).encode() for row in rows)
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with self.path.open("ab") as file:
            # The line end comes first, to part these rows from any torn one.
            file.write(b"".join(b"\n%08x %b" % (zlib.crc32(text), text) for text in texts))


def has_journal(folder: Path) -> bool:
    return bool(_journals(folder))


def remove_journals(folder: Path) -> None:
    for path in _journals(folder):
        # The results are written, and a journal that stays does no harm.
        with suppress(OSError):
            path.unlink()


def _journals(folder: Path) -> list[Path]:
    return [path for path in folder.glob(".sweep-*.rows") if re.fullmatch(r"\.sweep-[0-9a-f]{32}\.rows", path.name)]
