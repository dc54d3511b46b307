"""Turns pydantic's errors into a place, a cause and a remedy."""

import difflib
from collections.abc import Iterable, Iterator
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from .errors import KeyPath

Model = TypeVar("Model", bound=BaseModel)
Faults = list[tuple[KeyPath, str]]


def unknown_key(key: object, known: Iterable[str]) -> str:
    names = list(known)
    close = difflib.get_close_matches(str(key), names, n=1, cutoff=0.6)
    if close:
        return f"Unknown key. Did you mean {close[0]}?"
    return f"Unknown key. The keys here are {', '.join(names)}." if names else "This section takes no keys."


def validate(
    model: type[Model], data: object, path: KeyPath, faults: Faults, also: Iterable[str] = (), context: object = None
) -> Model | None:
    """The model, or None with what is wrong added to `faults`.

    `also` names further keys to suggest, and `context` is handed to the model's validators.
    """
    try:
        return model.model_validate(data, context=context)
    except ValidationError as error:
        for detail in error.errors():
            place = tuple(detail["loc"])
            if detail["type"] == "extra_forbidden":
                known = _keys_at(model, place[:-1])
                if len(place) == 1:
                    known += also
                message = unknown_key(place[-1], known)
            else:
                message = _message(dict(detail))
            faults.append((path + place, message))
        return None


def _message(detail: dict[str, Any]) -> str:
    kind = detail["type"]
    given = detail["input"]
    if kind == "missing":
        return "This key is missing. Add it."
    if kind == "value_error":
        return str(detail["ctx"]["error"])
    if kind == "literal_error":
        return f"{str(given)[:60]!r} is not a choice. Use {detail['ctx']['expected']}."
    if kind in ("model_type", "dict_type"):
        return "This must be a section of keys. Check the indentation and the space after each colon."
    return f"{detail['msg']}."


def annotation_parts(annotation: object) -> Iterator[object]:
    """A field's annotation and all that is nested in it, such as each side of a union."""
    yield annotation
    for argument in get_args(annotation):
        yield from annotation_parts(argument)


def models_in(annotation: object) -> Iterator[type[BaseModel]]:
    """The sections that a field can hold."""
    for part in annotation_parts(annotation):
        if isinstance(part, type) and issubclass(part, BaseModel):
            yield part


def _keys_at(model: type[BaseModel], path: KeyPath) -> list[str]:
    for part in path:
        if isinstance(part, str) and part in model.model_fields:
            model = next(models_in(model.model_fields[part].annotation), model)
    return [info.alias or name for name, info in model.model_fields.items()]
