"""The analyses that a workflow may name. Whoever reads a workflow hands them in, so this layer imports none."""

from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import TYPE_CHECKING, Any

from pydantic import ValidationError

from pitchline.pipeline.reading.spec import Spec

from .inputs import Input

if TYPE_CHECKING:
    from pitchline.pipeline.solving.analysis import Analysis


class Registry:
    """Analyses by their workflow key, in the order in which they run and appear in the report."""

    def __init__(self, entries: Mapping[str, "Analysis[Any, Any] | str"]) -> None:
        """An entry is an analysis, or the name of a module that defines `ANALYSIS` and is loaded on first use."""
        self._entries = dict(entries)
        self._loaded: dict[str, Analysis[Any, Any]] = {}

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __contains__(self, key: object) -> bool:
        return key in self._entries

    def __getitem__(self, key: str) -> "Analysis[Any, Any]":
        if key not in self._loaded:
            entry = self._entries[key]
            self._loaded[key] = import_module(entry).ANALYSIS if isinstance(entry, str) else entry
        return self._loaded[key]

    def __reduce__(self) -> tuple[Any, ...]:
        # A worker loads the modules for itself.
        return Registry, (self._entries,)

    def with_analysis(self, key: str, analysis: "Analysis[Any, Any]") -> "Registry":
        return Registry({**self._entries, key: analysis})

    def needs(self, key: str, options: Spec) -> list[Input]:
        """The inputs that an analysis demands, for itself and for those that it runs on other designs."""
        needs = list(self[key].needs(options))
        for source in self[key].sources(options):
            try:
                defaults = self[source].options()
            except ValidationError:
                # It has no defaults, so the workflow must list it, and then it demands its own inputs.
                continue
            # Those are other designs: the one as given need not work.
            needs += [need for need in self[source].needs(defaults) if need != "working_pair"]
        return list(dict.fromkeys(needs))
