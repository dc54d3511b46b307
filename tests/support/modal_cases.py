"""Natural frequencies in Hz from outside Pitchline."""

from dataclasses import replace

from gears import FZG_C, H501, PAPER, make_pair

PAPER_GEAR = replace(PAPER.pinion, bore=12.7)
ANSYS = (407.41, 1442.3, 2307.2)
"""Its first three distinct frequencies, from table 5 of Thamba et al."""

_HELICAL = make_pair((14, 30), 3, 30, shift=(0.2, 0), bore=(20, 30), helix=35, material=H501.pinion.material).pinion

# CalculiX 2.20: the whole gear in quadratic elements, bore fixed.
CALCULIX = {
    "60 teeth, bore 100": (
        PAPER.pinion,
        (3678.8, 4220.5, 4220.5, 4539.2, 5128.6, 5128.6, 6441.8, 6441.8, 7846.6, 7846.6),
    ),
    "60 teeth, bore 12.7": (
        PAPER_GEAR,
        (407.0, 1445.0, 1445.0, 2310.6, 3584.1, 3584.1, 4015.4, 4015.4, 7551.0, 7551.0),
    ),
    "FZG C pinion": (FZG_C.pinion, (16625, 16625, 17133, 17510, 17510, 19090, 22108, 22108, 26064, 26064)),
    "14 teeth, 35° helix": (_HELICAL, (24569, 32726, 32726, 34168, 36138, 36138, 39334, 39334, 46522, 50978)),
}
