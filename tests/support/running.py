"""Small workflows, and the command as a user runs it."""

import subprocess
import sys
from pathlib import Path

from pitchline.pipeline.workflow.merging import merge

ROOT = Path(__file__).parents[2]
COMMAND = str(Path(sys.executable).with_name("pitchline"))

# The FZG type C pair.
_BASE = {
    "pair": {
        "module": 4.5,
        "face_width": 14,
        "pinion": {"teeth": 16, "profile_shift": 0.1817, "bore": 30, "material": "steel"},
        "wheel": {"teeth": 24, "profile_shift": 0.1715, "bore": 30, "material": "steel"},
    },
    "load": {"torque": 200, "speed": 1500},
    "friction": 0.05,
}


def workflow(**changes):
    """The changes are merged as a variant's are: None takes a key away."""
    return merge(_BASE, changes)


def pitchline(*arguments, cwd=None, env=None):
    return subprocess.run(
        [COMMAND, *map(str, arguments)], cwd=cwd, env=env, capture_output=True, text=True, timeout=900
    )
