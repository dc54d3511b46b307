"""Problems in a user's input, each with its place."""

from dataclasses import dataclass

KeyPath = tuple[str | int, ...]


@dataclass(frozen=True)
class Problem:
    file: str
    line: int | None
    key: str
    cause: str
    """What is wrong, then a remedy."""
    variant: str | None = None
    """Named only where the workflow has several."""

    @property
    def message(self) -> str:
        return self.cause if self.variant is None else f"{self.cause} (In variant {self.variant}.)"

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}, line {self.line}"
        return ": ".join(part for part in (place, self.key, self.message) if part)


class WorkflowError(ValueError):
    """Everything found wrong with an input."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = tuple(dict.fromkeys(problems))

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def dotted(path: KeyPath) -> str:
    return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in path).removeprefix(".")


def reason_of(error: WorkflowError) -> str:
    """Why a design that Pitchline made up cannot work: it stands on no line of the file."""
    return " ".join(problem.cause for problem in error.problems)
