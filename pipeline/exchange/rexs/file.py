"""Parses a REXS file, XML or JSON, into components and relations. The file may come from anywhere."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from xml.parsers import expat

from pitchline.pipeline.reading.errors import Problem, WorkflowError
from pitchline.pipeline.reading.text_files import unreadable

MAX_BYTES = 30_000_000
MAX_DEPTH = 20
MAX_ENTRIES = 200_000
"""Components, relations and their attributes and references together."""

_RESAVE = "Export it again from the program that wrote it."
# The XML elements that become lists of the JSON form, by the path to them.
_LISTS = {
    ("model", "components", "component"): "components",
    ("model", "components", "component", "attribute"): "attributes",
    ("model", "relations", "relation"): "relations",
    ("model", "relations", "relation", "ref"): "refs",
}
_SCALARS = ("floating_point", "integer", "boolean", "enum", "string")


@dataclass(frozen=True)
class Attribute:
    text: str
    """Empty for an array."""
    unit: str
    line: int | None


@dataclass(eq=False)
class Component:
    id: int
    type: str
    name: str
    line: int | None
    attributes: dict[str, Attribute]

    def __str__(self) -> str:
        return f"{self.type} {self.id}"


@dataclass(frozen=True)
class Relation:
    type: str
    roles: dict[str, Component]


@dataclass(frozen=True)
class RexsFile:
    file: str
    components: dict[int, Component] = field(default_factory=dict)
    relations: list[Relation] = field(default_factory=list)
    sections: list[str] = field(default_factory=list)
    """What the model holds besides components and relations, such as a load spectrum."""

    def refuse(self, message: str, line: int | None = None, key: str = "") -> WorkflowError:
        return WorkflowError(Problem(self.file, line, key, message))


class _Entry(dict[str, Any]):
    """An XML element in the shape of the JSON form."""

    line: int | None = None


def read_rexs(path: Path) -> RexsFile:
    rexs = RexsFile(str(path))
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise rexs.refuse(unreadable(error)) from error
    if len(raw) > MAX_BYTES:
        raise rexs.refuse(f"The file is over the limit of {MAX_BYTES // 10**6} MB. Export the stage without meshes.")
    if raw.startswith(b"PK"):
        raise rexs.refuse("The file is a zip archive. Unpack it and give the .rexs or .rexsj file inside.")
    is_json = raw.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{")
    model = (_json(raw, rexs) if is_json else _xml(raw, rexs)).get("model")
    if not isinstance(model, dict):
        raise rexs.refuse("The file holds no REXS model. Is it the right one?")
    version = _text(model.get("version"))
    if not re.fullmatch(r"(1\.[0-9]|2\.0)(\.[0-9]+)?", version):
        raise rexs.refuse(f"The REXS version is {version[:20]!r}. Export the model in a version from 1.0 to 2.0.")
    rexs.sections.extend(k for k, v in model.items() if isinstance(v, dict | list) and k not in _LISTS.values())
    _Filler(rexs).fill(model)
    return rexs


def _json(raw: bytes, rexs: RexsFile) -> Mapping[str, Any]:
    try:
        return dict(json.loads(raw))
    except (ValueError, RecursionError) as error:
        cause = getattr(error, "msg", "it is damaged or nests too deeply")
        raise rexs.refuse(f"This is not valid JSON: {cause}. {_RESAVE}", getattr(error, "lineno", None)) from error


def _xml(raw: bytes, rexs: RexsFile) -> Mapping[str, Any]:
    parser = expat.ParserCreate()
    root = _Entry()
    tags: list[str] = []
    open_entries = [root]
    text: list[str] = []
    count = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count
        tags.append(tag.rpartition(":")[2])
        parent = open_entries[-1]
        entry = parent
        if key := _LISTS.get(tuple(tags)):
            entry = _Entry((k, v) for k, v in attributes.items() if k not in _LISTS.values())
            count += 1
            entry.line = parser.CurrentLineNumber
            parent.setdefault(key, []).append(entry)
        elif tags == ["model"]:
            entry = _Entry(version=attributes.get("version"))
            root["model"] = entry
        elif tags[:-1] == ["model"] and tags[-1] not in _LISTS.values():
            parent.setdefault(tags[-1], {})
        if len(tags) > MAX_DEPTH or count > MAX_ENTRIES:
            raise _too_much(rexs, parser.CurrentLineNumber)
        open_entries.append(entry)
        text.clear()

    def end(_: str) -> None:
        entry = open_entries.pop()
        if _LISTS.get(tuple(tags)) == "attributes":
            entry["string"] = "".join(text)
        tags.pop()
        text.clear()

    def doctype(*_: object) -> None:
        # Entities can be declared only here, so none is ever expanded or fetched.
        raise rexs.refuse("REXS has no use for a DOCTYPE or entities. Remove them.", parser.CurrentLineNumber)

    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = text.append
    parser.StartDoctypeDeclHandler = doctype
    parser.buffer_text = True
    try:
        parser.Parse(raw, True)
    except WorkflowError:
        raise
    except (expat.ExpatError, ValueError, LookupError) as error:
        raise rexs.refuse(f"This is not valid XML: {error}. {_RESAVE}", parser.CurrentLineNumber) from error
    return root


def _too_much(rexs: RexsFile, line: int | None) -> WorkflowError:
    limits = f"{MAX_DEPTH} levels and {MAX_ENTRIES:,} entries"
    return rexs.refuse(f"The model is beyond the limits of {limits}. Export the stage alone.", line)


def _text(value: object) -> str:
    """On one line, printable, and short enough to quote."""
    text = str(value) if isinstance(value, str | int | float) else ""
    return "".join(c if c.isprintable() else " " for c in text.strip()[:300])


class _Filler:
    def __init__(self, rexs: RexsFile) -> None:
        self.rexs = rexs
        self.count = 0

    def fill(self, model: Mapping[str, Any]) -> None:
        rexs = self.rexs
        for entry, line in self._entries(model, "components"):
            number = self._id(entry, line)
            if number in rexs.components:
                raise rexs.refuse(f"Two components have the id {number}. {_RESAVE}", line)
            kind = _text(entry.get("type"))
            name = _text(entry.get("name"))
            component = Component(number, kind, name, line, {})
            rexs.components[number] = component
            for item, item_line in self._entries(entry, "attributes"):
                key = _text(item.get("id"))
                value = next((item[k] for k in _SCALARS if k in item), None)
                attribute = Attribute(_text(value), _text(item.get("unit")), item_line)
                if component.attributes.setdefault(key, attribute).text != attribute.text:
                    raise rexs.refuse("The attribute has two values. Keep one.", item_line, f"{component}: {key}")
        for entry, _ in self._entries(model, "relations"):
            roles = {}
            for ref, line in self._entries(entry, "refs"):
                if (number := self._id(ref, line)) not in rexs.components:
                    raise rexs.refuse(f"A relation refers to component {number}, which is missing. {_RESAVE}", line)
                roles[_text(ref.get("role"))] = rexs.components[number]
            rexs.relations.append(Relation(_text(entry.get("type")), roles))

    def _entries(self, parent: Mapping[str, Any], key: str) -> list[tuple[Mapping[str, Any], int | None]]:
        entries = parent.get(key) or []
        if not (isinstance(entries, list) and all(isinstance(entry, dict) for entry in entries)):
            raise self.rexs.refuse(f"`{key}` must be a list of objects. {_RESAVE}")
        self.count += len(entries)
        if self.count > MAX_ENTRIES:
            raise _too_much(self.rexs, None)
        return [(entry, getattr(entry, "line", None)) for entry in entries]

    def _id(self, entry: Mapping[str, Any], line: int | None) -> int:
        text = _text(entry.get("id"))
        if not re.fullmatch(r"-?[0-9]{1,18}", text):
            raise self.rexs.refuse(f"The id {text[:20]!r} is not a whole number. {_RESAVE}", line)
        return int(text)
