"""Closed-form models, and what follows from a solution. Units are mm, N, MPa, s and radians."""

from .hertz import hertz_pressure
from .losses import Lubricant, loss_factor, ohlendorf_loss_factor, schlenk_friction
from .relief import markovic_vrcan_relief
from .stiffness import energy_stiffness, iso_single_stiffness, kuang_yang_stiffness
from .tooth_form import ToothForm, lewis_stress, tooth_form

__all__ = [
    "Lubricant",
    "ToothForm",
    "energy_stiffness",
    "hertz_pressure",
    "iso_single_stiffness",
    "kuang_yang_stiffness",
    "lewis_stress",
    "loss_factor",
    "markovic_vrcan_relief",
    "ohlendorf_loss_factor",
    "schlenk_friction",
    "tooth_form",
]
