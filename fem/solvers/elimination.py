"""The order in which a section's nodes are eliminated, and which of them share a front."""

from dataclasses import dataclass

import numpy as np

from pitchline.geometry.common import Indices, Mask

_COST_OF_AN_ENTRY, _COST_OF_A_FRONT = 50, 3e6
"""In floating-point operations: of handing one entry of a front on to the next, and of Python's work for a front."""


@dataclass
class Supernode:
    pivots: list[int]
    border: Indices
    children: list["Supernode"]


def elimination_tree(linked: Mask, sizes: Indices, kept: int) -> list[Supernode]:
    """Children come before parents. The last `kept` nodes stay, and are the pivots of the last supernode."""
    eliminated = _least_fill(linked, sizes, kept)
    rank = np.full(len(sizes), len(sizes))
    rank[[node for node, _ in eliminated]] = np.arange(len(eliminated))
    last = Supernode(list(range(len(sizes) - kept, len(sizes))), np.zeros(0, dtype=np.intp), [])
    waiting: dict[int, list[Supernode]] = {}
    for node, border in eliminated:
        this = Supernode([node], border, [])
        for child in waiting.pop(node, []):
            if _pays_to_merge(child, this, sizes):
                this.pivots = child.pivots + this.pivots
                this.children += child.children
            else:
                this.children.append(child)
        if rank[border].min(initial=len(sizes)) < len(sizes):
            waiting.setdefault(int(border[rank[border].argmin()]), []).append(this)
        else:
            last.children.append(this)
    ordered, stack = [], [last]
    while stack:
        ordered.append(stack.pop())
        stack += ordered[-1].children
    return ordered[::-1]


def _least_fill(linked: Mask, sizes: Indices, kept: int) -> list[tuple[int, Indices]]:
    """Each node in turn, with those that it is then linked to: always the one that makes about the fewest new links."""
    links = linked & ~np.eye(len(sizes), dtype=bool)
    weights = sizes.astype(float)
    free = len(sizes) - kept
    fill = (links @ weights) ** 2
    order = []
    for _ in range(free):
        node = int(fill[:free].argmin())
        border = np.flatnonzero(links[node])
        order.append((node, border))
        links[border] |= links[node]
        links[border, border] = links[border, node] = False
        joined = weights[border].sum() - weights[border]
        fill[border] = (links[border] @ weights) ** 2 - joined**2
        fill[node] = np.inf
    return order


def _pays_to_merge(child: Supernode, parent: Supernode, sizes: Indices) -> bool:
    """Some explicit zeros cost less than handing a front on."""
    pivots, border = sizes[child.pivots].sum(), sizes[child.border].sum()
    merged = sizes[parent.pivots].sum() + sizes[parent.border].sum()
    on_zeros = pivots * ((merged + pivots) ** 2 - (border + pivots) ** 2)
    return bool(on_zeros < _COST_OF_AN_ENTRY * border**2 + _COST_OF_A_FRONT)
