"""The bytes of a REXS model, from a plain file or from a zip. The file may come from anywhere."""

import io
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from pitchline.geometry.diagnostics import warn
from pitchline.pipeline.reading.errors import Problem, WorkflowError
from pitchline.pipeline.reading.text_files import unreadable

MAX_BYTES = 30_000_000
"""Of the file, and of the model in a zip."""

_PLAIN = (".rexs", ".rexsj", ".rexs.xml", ".rexs.json")
_ZIPPED = (".rexsz", ".rexs.zip", ".zip")
_TOO_LARGE = f"over the limit of {MAX_BYTES // 10**6} MB. Export the stage without meshes."


def is_rexs(path: Path) -> bool:
    return path.name.casefold().endswith(_PLAIN + _ZIPPED)


def model_stem(path: Path) -> str:
    """The name without its ending, which may be a double one."""
    ending = next((ending for ending in _PLAIN + _ZIPPED if path.name.casefold().endswith(ending)), path.suffix)
    return path.name[: len(path.name) - len(ending)] or path.name


def model_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise _refusal(path, unreadable(error)) from error
    if len(raw) > MAX_BYTES:
        raise _refusal(path, f"The file is {_TOO_LARGE}")
    if not raw.startswith(b"PK"):
        return raw
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            return _unpacked(path, archive)
    except WorkflowError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError) as error:
        raise _refusal(path, "The zip archive is damaged. Fetch it again, or unpack it and give the model.") from error


def _unpacked(path: Path, archive: zipfile.ZipFile) -> bytes:
    # macOS packs a hidden twin beside each file.
    entries = [each for each in archive.infolist() if not PurePosixPath(each.filename).name.startswith("._")]
    models = [entry for entry in entries if entry.filename.casefold().endswith(_PLAIN)]
    if not models:
        raise _refusal(path, "The zip archive holds no .rexs or .rexsj file. Is it the right one?")
    entry = models[0]
    # Python unpacks the other methods with no bound on their size.
    if entry.flag_bits & 1 or entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise _refusal(path, "The zip archive is encrypted or packed in an unusual way. Unpack it and give the model.")
    with archive.open(entry) as file:
        raw = file.read(MAX_BYTES + 1)
    if len(raw) > MAX_BYTES:
        raise _refusal(path, f"Unpacked, the model is {_TOO_LARGE}")
    if len(models) > 1:
        warn(
            "rexs_assumed",
            f"The zip archive holds {len(models)} models, and the first is read: {entry.filename[:80]!r}.",
        )
    return raw


def _refusal(path: Path, message: str) -> WorkflowError:
    return WorkflowError(Problem(str(path), None, "", message))
