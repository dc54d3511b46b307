"""How finely a mesh cycle is solved."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pitchline.fem import ContactModel


def cycle_steps(model: "ContactModel", plane: int = 80) -> int:
    """Positions over a base pitch. A solid costs far more for each, and a helix smooths the cycle."""
    return plane if model.kind != "solid" else 24 if model.pair.overlap_ratio > 0.3 else 48
