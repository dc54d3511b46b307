"""Runs CalculiX on a deck and reads what it prints."""

import os
import re
import shutil
import subprocess

import numpy as np

INSTALLED = shutil.which("ccx") is not None


def solve(deck, threads=1):
    """The text of the .dat file."""
    cores = {"OMP_NUM_THREADS": str(threads), "OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(
        ["ccx", deck.stem], cwd=deck.parent, env=os.environ | cores, capture_output=True, text=True, timeout=3000
    )
    if "Job finished" not in done.stdout or "*ERROR" in done.stdout:
        raise RuntimeError(f"CalculiX failed on {deck}:\n{done.stdout[-2000:]}")
    return deck.with_suffix(".dat").read_text()


def transmission_error(printed):
    """In µm."""
    return 1000 * float(re.findall(r"for set DRIVE.*\s+\d+\s+(\S+)", printed)[-1])


def frequencies(printed):
    """In Hz."""
    table = printed.partition("P A R T I C I P A T I O N")[0]
    return np.array(re.findall(r"^\s+\d+\s+\S+\s+\S+\s+(\S+)\s+\S+\s*$", table, re.MULTILINE), dtype=float)


def peak_pressure(deck):
    """In MPa, from the last contact stresses in the .frd file."""
    block = deck.with_suffix(".frd").read_text().rpartition(" -4  CONTACT")[2].partition("\n -3")[0]
    column = re.findall(r"^ -5  (\w+)", block, re.MULTILINE).index("CPRESS")
    return max(float(line[13 + 12 * column :][:12]) for line in block.split("\n") if line.startswith(" -1"))
