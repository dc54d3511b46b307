"""Parses a REXS file, XML or JSON, into components and relations. The file may come from anywhere."""

import base64
import json
import re
import struct
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from xml.parsers import expat

from pitchline.pipeline.reading.errors import Problem, WorkflowError

from .archive import model_bytes

MAX_DEPTH = 20
MAX_ENTRIES = 200_000
"""Components, relations and their attributes and references together."""

_RESAVE = "Export it again from the program that wrote it."
_CASE = ("model", "load_spectrum", "load_case")
# The XML elements that become lists of the JSON form, by the path to them.
_LISTS = {
    ("model", "components", "component"): "components",
    ("model", "components", "component", "attribute"): "attributes",
    ("model", "relations", "relation"): "relations",
    ("model", "relations", "relation", "ref"): "refs",
    (*_CASE,): "load_cases",
    (*_CASE, "component"): "components",
    (*_CASE, "component", "attribute"): "attributes",
}
_SCALARS = ("floating_point", "integer", "boolean", "enum", "string", "reference_component")
_ARRAYS = re.compile(r"_vector$|^is_engaged$|topographical|^body_contour_|pin_errors$")
"""The attributes whose arrays are kept. Others can be whole meshes."""
_MAX_ARRAY = 40_000
_CODES = {"float64": "d", "float32": "f", "int32": "i"}


@dataclass(frozen=True)
class Attribute:
    text: str
    """Empty for an array, and for an attribute with no value."""
    unit: str
    line: int | None
    rows: tuple[tuple[str, ...], ...] = ()
    """Those of a matrix. An array is one row."""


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
    order: int = 0


@dataclass
class RexsFile:
    file: str
    components: dict[int, Component] = field(default_factory=dict)
    relations: list[Relation] = field(default_factory=list)
    load_cases: list[dict[int, Component]] = field(default_factory=list)
    """For each, by its id, what stands in for the attributes of a component."""
    version: tuple[int, int] = (1, 6)

    def refuse(self, message: str, line: int | None = None, key: str = "") -> WorkflowError:
        return WorkflowError(Problem(self.file, line, key, message))


class _Entry(dict[str, Any]):
    """An XML element in the shape of the JSON form."""

    def __init__(self, *items: Any, **keys: Any) -> None:
        super().__init__(*items, **keys)
        self.line: int | None = None
        self.rows: list[list[Any]] = []
        self.code: str | None = None


def read_rexs(path: Path) -> RexsFile:
    rexs = RexsFile(str(path))
    raw = model_bytes(path)
    is_json = raw.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{")
    model = (_json(raw, rexs) if is_json else _xml(raw, rexs)).get("model")
    if not isinstance(model, dict):
        raise rexs.refuse("The file holds no REXS model. Is it the right one?")
    version = _text(model.get("version"))
    if not re.fullmatch(r"(1\.[0-9]|2\.0)(\.[0-9]+)?", version):
        raise rexs.refuse(f"The REXS version is {version[:20]!r}. Export the model in a version from 1.0 to 2.0.")
    rexs.version = int(version[0]), int(version[2])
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
        elif tags == ["model", "load_spectrum"]:
            entry = _Entry()
            parent.setdefault("load_spectrum", entry)
        elif tags[-1] in ("array", "r") and _ARRAYS.search(str(parent.get("id"))):
            parent.rows.append([])
            parent.code = attributes.get("code")
        if len(tags) > MAX_DEPTH or count > MAX_ENTRIES:
            raise _too_much(rexs, parser.CurrentLineNumber)
        open_entries.append(entry)
        text.clear()

    def end(_: str) -> None:
        entry = open_entries.pop()
        if _LISTS.get(tuple(tags)) == "attributes":
            entry["string"] = "".join(text)
        elif tags[-1] == "c" and entry.rows and len(entry.rows[-1]) <= _MAX_ARRAY:
            entry.rows[-1].append("".join(text))
        elif tags[-1] == "array" and entry.code and entry.rows:
            entry.rows[-1] = _decoded({"code": entry.code, "value": "".join(text)})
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


def _decoded(coded: Mapping[str, Any]) -> list[Any]:
    """The numbers of an array in base 64. Empty if it is damaged."""
    try:
        packing = "<" + _CODES[coded["code"]]
        return [value for (value,) in struct.iter_unpack(packing, base64.b64decode(coded["value"]))]
    except (KeyError, TypeError, ValueError, struct.error):
        return []


def _rows(item: Mapping[str, Any]) -> tuple[tuple[str, ...], ...]:
    rows: list[Any] = getattr(item, "rows", [])
    for key, value in item.items():
        if key.endswith("_array_coded") and isinstance(value, dict):
            rows = [_decoded(value)]
        elif key.endswith("_array"):
            rows = [value]
        elif key.endswith("_matrix") and isinstance(value, list):
            rows = value
    if not all(isinstance(row, list) for row in rows) or len(rows) + sum(map(len, rows)) > _MAX_ARRAY:
        return ()
    return tuple(tuple(map(_text, row)) for row in rows)


class _Filler:
    def __init__(self, rexs: RexsFile) -> None:
        self.rexs = rexs
        self.count = 0

    def fill(self, model: Mapping[str, Any]) -> None:
        rexs = self.rexs
        rexs.components = self._components(model)
        for entry, _ in self._entries(model, "relations"):
            roles = {}
            for ref, line in self._entries(entry, "refs"):
                if (number := self._id(ref, line)) not in rexs.components:
                    raise rexs.refuse(f"A relation refers to component {number}, which is missing. {_RESAVE}", line)
                roles[_text(ref.get("role"))] = rexs.components[number]
            order = _text(entry.get("order"))
            place = int(order) if re.fullmatch("[0-9]{1,9}", order) else 0
            rexs.relations.append(Relation(_text(entry.get("type")), roles, place))
        spectrum = model.get("load_spectrum")
        if isinstance(spectrum, dict):
            rexs.load_cases = [self._components(case) for case, _ in self._entries(spectrum, "load_cases")]

    def _components(self, parent: Mapping[str, Any]) -> dict[int, Component]:
        components: dict[int, Component] = {}
        for entry, line in self._entries(parent, "components"):
            number = self._id(entry, line)
            if number in components:
                raise self.rexs.refuse(f"Two components have the id {number}. {_RESAVE}", line)
            component = Component(number, _text(entry.get("type")), _text(entry.get("name")), line, {})
            components[number] = component
            for item, item_line in self._entries(entry, "attributes"):
                key = _text(item.get("id"))
                value = next((item[k] for k in _SCALARS if k in item), None)
                rows = _rows(item) if _ARRAYS.search(key) else ()
                attribute = Attribute(_text(value), _text(item.get("unit")), item_line, rows)
                if component.attributes.setdefault(key, attribute).text != attribute.text:
                    raise self.rexs.refuse("The attribute has two values. Keep one.", item_line, f"{component}: {key}")
        return components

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
