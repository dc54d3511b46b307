"""A fork that makes tables of the first pair, while the command loads its solvers and does what it can without them.

Much of that work is Python's, which threads cannot share. A gear's factor is lost with the fork, so a run that
draws fields is better off without one.
"""

import gc
import threading
from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from pitchline.fem.solvers.fork import Channel, Fork
from pitchline.fem.solvers.threads import cores_for_each
from pitchline.geometry.lazy import cached_property

if TYPE_CHECKING:
    from pitchline.fem.compliance.store import ArrayCache
    from pitchline.fem.meshing.resolution import MeshLevel, Resolution
    from pitchline.geometry import Gear, GearPair
    from pitchline.geometry.common import Array
    from pitchline.geometry.idealisation import Kind


class Order(NamedTuple):
    """The arguments of a `ContactModel` that is about to be made."""

    pair: "GearPair"
    kind: "Kind"
    mesh: "MeshLevel"
    cache: "ArrayCache | None"

    def wanted(self) -> list[tuple["Gear", "Resolution"]]:
        """The tables that it will ask for. The last is the wheel's."""
        from pitchline.fem.compliance.meshed_gear import meshed_gear
        from pitchline.fem.meshing.resolution import resolutions

        keys = zip(self.pair.gears.map(meshed_gear), resolutions(self.pair, self.kind, self.mesh), strict=True)
        return list(dict.fromkeys(keys))

    def for_the_fork(self) -> list[tuple["Gear", "Resolution"]]:
        """A plane pinion's tables take less time than the command would need to load the libraries for them."""
        return self.wanted()[-1:] if self.kind == "solid" else self.wanted()


class TableMaker:
    """Takes one order. It is started early, so that it has its libraries by the time that the workflow is read."""

    def __init__(self) -> None:
        self._fork = Fork.where_possible(_serve) if threading.active_count() == 1 else None

    def order(self, order: Order, progress: Callable[[str], None]) -> "ArrayCache | None":
        """Returns a stand-in for the order's cache, in which the fork's tables will be found."""
        if not self._fork:
            return order.cache
        self._fork.send(order)
        return _Delivery(order, self._fork, progress)

    def close(self) -> None:
        if self._fork:
            self._fork.close()


class _Delivery:
    def __init__(self, order: Order, fork: Fork, progress: Callable[[str], None]) -> None:
        self._order, self._fork, self._progress = order, fork, progress
        # Both gears are read at once, each in its thread.
        self._lock = threading.Lock()
        self._arrived: dict[tuple[Gear, Resolution], dict[str, Array]] | None = None

    @cached_property
    def _ordered(self) -> "list[tuple[Gear, Resolution]]":
        """Not before a model asks, which is when any error in the pair is told with its place."""
        return self._order.for_the_fork()

    def read(self, gear: "Gear", resolution: "Resolution") -> "dict[str, Array] | None":
        if (gear, resolution) in self._ordered:
            with self._lock:
                if self._arrived is None:
                    self._arrived = self._receive()
                if arrays := self._arrived.pop((gear, resolution), None):
                    return arrays
        return self._order.cache.read(gear, resolution) if self._order.cache else None

    def _receive(self) -> "dict[tuple[Gear, Resolution], dict[str, Array]]":
        while isinstance(answer := self._fork.receive(), str):
            self._progress(answer)
        return dict(zip(self._ordered, answer, strict=True)) if answer else {}

    def write(self, gear: "Gear", resolution: "Resolution", arrays: "dict[str, Array]") -> None:
        if self._order.cache:
            self._order.cache.write(gear, resolution, arrays)


def _serve(parent: Channel) -> None:
    from pitchline.fem.compliance.store import ComplianceStore

    from .cache import maker_versions

    for name in ("skfem", "gmsh"):
        import_module(name)
    maker_versions()
    gc.freeze()
    gc.enable()
    if order := parent.receive():
        store, keys = ComplianceStore(order.cache, progress=parent.send), order.for_the_fork()

        def tables(key: "tuple[Gear, Resolution]") -> "dict[str, Array]":
            with cores_for_each(len(order.wanted()), order.kind == "solid"):
                return store.fetch(*key).arrays()

        if len(keys) == 1:
            parent.send([tables(keys[0])])
            return
        # The pinion gets a fork of this one, which has the libraries too.
        pinion, wheel = keys
        twin = Fork.where_possible(lambda channel: channel.send(tables(pinion)))
        of_wheel = tables(wheel)
        parent.send([(twin and twin.receive()) or tables(pinion), of_wheel])
        if twin:
            twin.close()
