"""Takes values from a REXS model, and remembers which, so that the rest can be named."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

from pitchline.geometry.diagnostics import warn
from pitchline.pipeline.exchange.rexs.file import Component, Relation, RexsFile
from pitchline.pipeline.exchange.rexs.terms import UNITS, rounded
from pitchline.pipeline.reading.errors import WorkflowError
from pitchline.pipeline.reading.units import NUMBER

_NAMED = 200
_MOST = 1e15


class Reading:
    """Where a `key` has spaces in it, it lists the names of one attribute in several versions."""

    def __init__(self, rexs: RexsFile) -> None:
        self.rexs = rexs
        self._read: dict[Component, set[str]] = defaultdict(set)
        self._relations: dict[tuple[str, str, Component], list[Relation]] = defaultdict(list)
        for relation in sorted(rexs.relations, key=lambda relation: relation.order):
            for role, component in relation.roles.items():
                self._relations[relation.type, role, component].append(relation)

    def relations(self, kind: str, role: str, component: Component) -> list[Relation]:
        return self._relations[kind, role, component]

    def related(self, kind: str, role: str, component: Component, other: str) -> list[Component]:
        """What has the role `other` in the relations where `component` has `role`."""
        return list(dict.fromkeys(r.roles[other] for r in self.relations(kind, role, component) if other in r.roles))

    def referenced(self, origin: Component, kind: str) -> Component | None:
        return next((c for c in self.related("reference", "origin", origin, "referenced") if c.type == kind), None)

    def holder(self, part: Component, kind: str) -> Component | None:
        """The assembly of this type that the part belongs to."""
        return next((c for c in self.related("assembly", "part", part, "assembly") if c.type == kind), None)

    def of_type(self, *kinds: str) -> list[Component]:
        return [component for component in self.rexs.components.values() if component.type in kinds]

    def use(self, component: Component, *keys: str) -> None:
        self._read[component].update(keys)

    def unread(self, component: Component) -> set[str]:
        return component.attributes.keys() - self._read[component]

    def name_in(self, component: Component | None, key: str) -> str | None:
        """The first of the names that has a value there. An empty attribute is an absent one."""
        if component is None:
            return None
        self.use(component, *key.split())
        attributes = component.attributes
        return next((k for k in key.split() if k in attributes and (attributes[k].text or attributes[k].rows)), None)

    def text(self, component: Component | None, key: str) -> str | None:
        name = self.name_in(component, key)
        text = component.attributes[name].text if component and name else ""
        if text.casefold() == "false":
            # A converter in public use does this to every word and name.
            left_out(
                "The file is damaged: it has the value false where a word belongs. A heat treatment, a tolerance "
                "series or a shape that it once held is lost."
            )
            return None
        return text or None

    def word(self, component: Component | None, key: str) -> str | None:
        text = self.text(component, key)
        return text.casefold() if text else None

    def words(self, component: Component, key: str) -> list[str]:
        """Those of an array."""
        name = self.name_in(component, key)
        return [text.casefold() for row in component.attributes[name].rows for text in row] if name else []

    def flag(self, component: Component | None, key: str) -> bool | None:
        name = self.name_in(component, key)
        return is_true(component.attributes[name].text) if component and name else None

    def number(
        self, component: Component | None, key: str, unit: str = "none", factor: float = 1.0, most: float = _MOST
    ) -> float | None:
        """In `unit`, times `factor`. An attribute that states no unit is in the standard's."""
        name = self.name_in(component, key)
        if component is None or name is None:
            return None
        return self._parsed(component, name, component.attributes[name].text, unit, factor, most)

    def rows(self, component: Component, key: str, unit: str | None = "mm") -> list[list[float]]:
        """Of a matrix, or the one of an array. With no `unit`, whichever is stated does not matter."""
        name = self.name_in(component, key)
        if name is None:
            return []
        return [[self._parsed(component, name, text, unit) for text in row] for row in component.attributes[name].rows]

    def _parsed(
        self, component: Component, key: str, text: str, unit: str | None, factor: float = 1.0, most: float = _MOST
    ) -> float:
        if unit:
            given = component.attributes[key].unit or unit
            scales = {name.replace(" ", ""): scale for name, scale in UNITS[unit].items()}
            if given.replace(" ", "") not in scales:
                raise self.refuse(component, key, f"The unit is {given[:20]!r}. It must be {' or '.join(UNITS[unit])}.")
            factor *= scales[given.replace(" ", "")]
        value = float(text) * factor if re.fullmatch(NUMBER, text) else math.nan
        if not abs(value) < most:
            raise self.refuse(component, key, f"{text[:40].casefold()!r} is not a number below 1e15. Give one.")
        return rounded(value)

    def first(self, components: Iterable[Component | None], key: str, unit: str = "none") -> float | None:
        """From the first of the components that has the attribute."""
        values = [self.number(component, key, unit) for component in components]
        return next((value for value in values if value is not None), None)

    def agreed(self, components: list[Component], key: str, unit: str, why: str) -> float | None:
        """The one value that the components which have the attribute share."""
        values = {c: value for c in components if (value := self.number(c, key, unit)) is not None}
        first = next(iter(values.values()), None)
        for component, value in values.items():
            if not math.isclose(value, first or 0.0, rel_tol=1e-6, abs_tol=1e-9):
                raise self.refuse(component, key, f"It is {value:g} here and {first:g} elsewhere. {why}")
        return first

    def refuse(self, component: Component, key: str, message: str) -> WorkflowError:
        line = component.attributes[key].line if key in component.attributes else component.line
        return self.rexs.refuse(message, line, f"{component}: {key}" if key else str(component))

    def name_the_rest(self) -> None:
        """What is left changes neither the teeth nor their load."""
        components = self.rexs.components.values()
        unread: dict[str, set[str]] = defaultdict(set)
        for component in components:
            if component in self._read and self.unread(component):
                unread[component.type] |= self.unread(component)
        others = Counter(component.type for component in components if component not in self._read)
        parts = [kind if count == 1 else f"{kind} ({count})" for kind, count in others.items()]
        sentences = [f"Other parts: {_listed(parts)}."] if parts else []
        sentences += [f"Of {kind}: {_listed(list(keys))}." for kind, keys in list(unread.items())[:_NAMED]]
        if sentences:
            warn("rexs_ignored", " ".join(["The rest of the file is not used.", *sentences]))


def is_true(text: str) -> bool:
    return text.casefold() in ("true", "1", "1.0")


def given(keys: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if value is not None}


def assumed(message: str) -> None:
    """The file does not say something that the workflow needs."""
    warn("rexs_assumed", message)


def left_out(message: str) -> None:
    """The file says something about the teeth or their load that the workflow does not."""
    warn("rexs_left_out", message)


def _listed(names: list[str]) -> str:
    text = ", ".join(sorted(names)[:_NAMED])
    if len(names) > _NAMED:
        text += f" and {len(names) - _NAMED} more"
    return text
