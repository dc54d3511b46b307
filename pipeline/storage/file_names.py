"""Users' names as parts of file names."""

import re
import unicodedata
from collections.abc import Iterable

_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)", re.IGNORECASE)


def file_stems(names: Iterable[str]) -> dict[str, str]:
    """A safe piece of a file name for each of the user's names, distinct on any file system."""
    stems: dict[str, str] = {}
    taken: set[str] = set()
    for name in names:
        stem = re.sub(r"[\W_]+", "_", unicodedata.normalize("NFC", name)).strip("_")[:40] or "variant"
        unique = stem
        count = 1
        while unique.casefold() in taken or _RESERVED.fullmatch(unique):
            count += 1
            unique = f"{stem}_{count}"
        taken.add(unique.casefold())
        stems[name] = unique
    return stems
