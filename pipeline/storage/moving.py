"""Moves a set of files all or not at all, also where another program can hold a file fast, as on Windows."""

import errno
import signal
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

_TRIES = 4
_PAUSE_SECONDS = 0.1
"""A virus scanner or an indexer holds a new file for a moment."""
_SHARING_VIOLATIONS = (32, 33)
_ACCESS_DENIED = 5
"""Windows gives this both for a missing permission and for some files that are open."""


class Moves:
    """Renames that can be taken back."""

    def __init__(self) -> None:
        self.done: list[tuple[Path, Path]] = []

    def move(self, source: Path, target: Path) -> None:
        """There must be nothing at `target`."""
        _rename(source, target)
        self.done.append((source, target))

    def undo(self) -> None:
        """The latest first. Those that cannot be taken back stay in `done`."""
        for source, target in self.done[::-1]:
            if not is_taken(source):
                try:
                    _rename(target, source)
                except OSError:
                    continue
                self.done.remove((source, target))


def require_movable(paths: Iterable[Path]) -> None:
    """Refuse, by name, the files that could not be read and renamed now. Any that is absent passes."""
    refusals = []
    for path in paths:
        if path.is_file() and not path.is_symlink():
            try:
                # Windows refuses even this rename for an open file. Elsewhere it does nothing.
                _rename(path, path)
                path.open("rb").close()
            except PermissionError as error:
                refusals.append(in_plain_words(error, path))
    if refusals:
        if others := [Path(refusal.filename).name for refusal in refusals[1:]]:
            refusals[0].add_note(f"The same goes for {', '.join(others)}.")
        raise refusals[0]


def in_plain_words(error: PermissionError, path: Path) -> PermissionError:
    """The refusal of a file, with what the user can do about it."""
    code = getattr(error, "winerror", None)
    if code in _SHARING_VIOLATIONS:
        reason = "The file is open in another program. Close it and try again"
    elif code == _ACCESS_DENIED:
        reason = "The file is open in another program, or is not yours to change. Close it and try again"
    else:
        reason = "Permission denied. If the file is open in another program, close it and try again"
    return PermissionError(errno.EACCES, reason, str(path))


def is_taken(path: Path) -> bool:
    return path.is_symlink() or path.exists()


def _rename(source: Path, target: Path) -> None:
    for tries_left in reversed(range(_TRIES)):
        try:
            source.replace(target)
        except PermissionError:
            if not tries_left:
                raise
            time.sleep(_PAUSE_SECONDS)
        else:
            return


@contextmanager
def uninterrupted() -> Iterator[None]:
    """The renames take a moment, and stopping half way would mix two runs."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    # SIGBREAK is Windows's Ctrl-Break. A handler that was set outside Python shows as None, and cannot be put back.
    numbers = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, name)]
    previous = {
        number: signal.signal(number, signal.SIG_IGN) for number in numbers if signal.getsignal(number) is not None
    }
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
