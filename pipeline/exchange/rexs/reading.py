"""Takes values from a REXS model, and remembers which, so that the rest can be named."""

import math
import re
from collections import Counter, defaultdict

from pitchline.geometry.diagnostics import warn
from pitchline.pipeline.reading.errors import WorkflowError
from pitchline.pipeline.reading.units import NUMBER

from .file import Component, Relation, RexsFile
from .terms import UNITS, rounded

_NAMED = 200


class Reading:
    def __init__(self, rexs: RexsFile) -> None:
        self.rexs = rexs
        self._read: dict[Component, set[str]] = defaultdict(set)
        self._relations: dict[tuple[str, str, Component], list[Relation]] = defaultdict(list)
        for relation in rexs.relations:
            for role, component in relation.roles.items():
                self._relations[relation.type, role, component].append(relation)

    def relations(self, kind: str, role: str, component: Component) -> list[Relation]:
        return self._relations[kind, role, component]

    def related(self, kind: str, role: str, component: Component, other: str) -> list[Component]:
        """What has the role `other` in the relations where `component` has `role`."""
        return list(dict.fromkeys(r.roles[other] for r in self.relations(kind, role, component) if other in r.roles))

    def use(self, component: Component) -> None:
        self._read.setdefault(component, set())

    def forget(self, component: Component, key: str | None = None) -> None:
        """What was read could not be used after all."""
        if key:
            self._read[component].discard(key)
        else:
            self._read.pop(component, None)

    def unread(self, component: Component) -> set[str]:
        return component.attributes.keys() - self._read[component]

    def word(self, component: Component, key: str) -> str | None:
        self._read[component].add(key)
        return component.attributes[key].text.casefold() if key in component.attributes else None

    def number(self, component: Component | None, key: str, unit: str = "none", factor: float = 1.0) -> float | None:
        """In `unit`, times `factor`. An attribute that states no unit is in the standard's."""
        if component is None or (text := self.word(component, key)) is None:
            return None
        given = component.attributes[key].unit or unit
        scales = {name.replace(" ", ""): scale for name, scale in UNITS[unit].items()}
        if given.replace(" ", "") not in scales:
            raise self.refuse(component, key, f"The unit is {given[:20]!r}. It must be {' or '.join(UNITS[unit])}.")
        value = float(text) * scales[given.replace(" ", "")] * factor if re.fullmatch(NUMBER, text) else math.nan
        if not abs(value) < 1e15:
            raise self.refuse(component, key, f"{text[:40]!r} is not a number below 1e15. Give one.")
        return rounded(value)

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
        unread: dict[str, set[str]] = defaultdict(set)
        for component in self._read:
            unread[component.type] |= self.unread(component)
        others = Counter(c.type for c in self.rexs.components.values() if c not in self._read)
        parts = [kind if count == 1 else f"{kind} ({count})" for kind, count in others.items()] + self.rexs.sections
        if parts:
            warn("rexs_ignored", f"These parts of the file are ignored: {_listed(parts)}.")
        for kind, keys in list(unread.items())[:_NAMED]:
            if keys:
                warn("rexs_ignored", f"These attributes of {kind} are ignored: {_listed(list(keys))}.")


def _listed(names: list[str]) -> str:
    text = ", ".join(sorted(names)[:_NAMED])
    if len(names) > _NAMED:
        text += f" and {len(names) - _NAMED} more"
    return text
