"""Problems in a user's input, each with its place."""

from dataclasses import dataclass

from pitchline.geometry.diagnostics import DesignError, SolveError

KeyPath = tuple[str | int, ...]


@dataclass(frozen=True)
class Problem:
    """One thing that is wrong with an input. As a string it is the line that the command prints.

    Attributes:
        file: The file's path, or `workflow` for a mapping.
        line: In that file, counted from 1. None where there is no line to point at.
        key: The dotted key, such as `pair.pinion.teeth`. Empty if the fault is in no one key.
        cause: What is wrong, then a remedy.
        variant: The variant whose design cannot work, where the workflow has several. Otherwise None.
    """

    file: str
    line: int | None
    key: str
    cause: str
    variant: str | None = None

    @property
    def message(self) -> str:
        """The cause, followed by the variant's name if there is one."""
        return self.cause if self.variant is None else f"{self.cause} (In variant {self.variant}.)"

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}, line {self.line}"
        return ": ".join(part for part in (place, self.key, self.message) if part)


class WorkflowError(ValueError):
    """Everything found wrong with an input. As a string it has a line for each problem.

    Args:
        *problems: What was found. One that is given twice is kept once.

    Attributes:
        problems: A tuple of `Problem`s. Each has the `file`, the `line` (from 1, or None) and the dotted `key` at
            which the fault lies, its `cause` with a remedy, the `variant` if one of several is named, and a
            `message` that joins the last two.
    """

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = tuple(dict.fromkeys(problems))

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def dotted(path: KeyPath) -> str:
    return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in path).removeprefix(".")


def error_text(error: BaseException) -> str:
    """Another library's error on one line, with its kind, to quote as a cause."""
    words = " ".join(str(error).split())[:400]
    return f"{type(error).__name__}: {words}" if words else type(error).__name__


def reason_of(error: WorkflowError) -> str:
    """Why a design that Pitchline made up cannot work: it stands on no line of the file."""
    return " ".join(problem.cause for problem in error.problems)


def cause_of(error: Exception) -> str:
    """Why a solve failed, in words for its user, whatever the error."""
    if isinstance(error, WorkflowError):
        return reason_of(error)
    if isinstance(error, DesignError | SolveError):
        return str(error)
    return f"Pitchline failed: {error!r}. Set PITCHLINE_DEBUG=1 to see where."
