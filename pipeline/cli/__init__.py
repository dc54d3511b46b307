"""The `pitchline` command."""

from .process import prepare_process


def main() -> None:
    prepare_process()
    from . import commands

    commands.main()
