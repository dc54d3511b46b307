"""The `pitchline` command."""

from .commands import main as main
