"""Finite-element analysis of a gear pair. Units are mm, N, MPa, s and radians."""

from .fields import Field, contact_fields
from .model import ContactModel
from .relief import size_tip_relief
from .static import StaticSolution

__all__ = ["ContactModel", "Field", "StaticSolution", "contact_fields", "size_tip_relief"]
