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


def axial_float(printed):
    """In µm."""
    return 1000 * float(re.findall(r"for set FLOAT.*\s+\d+\s+(\S+)", printed)[-1])


def cards(deck):
    """The rows of numbers under each keyword line."""
    found = {}
    for card in re.sub(r",\n", ",", deck.read_text()).split("\n*"):
        keyword, *rows = card.strip().split("\n")
        found[keyword] = [row.split(",") for row in rows]
    return found


def solve_by_layers(deck):
    """The .dat file, each layer's two z, and its normal force. CalculiX sums the force of a contact pair, so the
    deck's first surfaces are split into one for each layer of elements."""
    found, text = cards(deck), deck.read_text()
    z = {int(row[0]): float(row[3]) for key, rows in found.items() if key.startswith("NODE, ") for row in rows}
    elements = [row for key, rows in found.items() if key.startswith("ELEMENT") for row in rows]
    spans = {int(row[0]): (z[int(row[1])], z[int(row[4])]) for row in elements}
    prints = []

    def split(match):
        keyword, first, second = match.groups()
        faces, lines = found[f"SURFACE, NAME={first}, TYPE=ELEMENT"], []
        for index, span in enumerate(sorted({spans[int(element)] for element, _ in faces})):
            name = f"{first}_{index}"
            lines += [f"*SURFACE, NAME={name}, TYPE=ELEMENT", *(",".join(f) for f in faces if spans[int(f[0])] == span)]
            lines += [keyword, f"{name}, {second}"]
            prints.append((span, f"*CONTACT PRINT, SLAVE={name}, MASTER={second}\nCF\n"))
        return "\n".join(lines)

    text = re.sub(r"(\*CONTACT PAIR.*)\n(\w+), (\w+)", split, text)
    layered = deck.with_name("layered.inp")
    layered.write_text(text.replace("*END STEP", "".join(card for _, card in prints) + "*END STEP"))
    printed = solve(layered)
    totals = re.findall(r"total surface force.*\s+(\S+)\s+(\S+)\s+(\S+)", printed)[-len(prints) :]
    # A floating pinion's layers are some µm from the wheel's.
    layers, forces = [], []
    for (span, _), total in sorted(zip(prints, totals, strict=True)):
        if not layers or span[0] > layers[-1][0] + 0.05:
            layers.append(span)
            forces.append(0.0)
        forces[-1] += np.linalg.norm(np.array(total, dtype=float))
    return printed, np.array(layers), np.array(forces)


def frequencies(printed):
    """In Hz."""
    table = printed.partition("P A R T I C I P A T I O N")[0]
    return np.array(re.findall(r"^\s+\d+\s+\S+\s+\S+\s+(\S+)\s+\S+\s*$", table, re.MULTILINE), dtype=float)


def peak_pressure(deck):
    """In MPa, from the last contact stresses in the .frd file."""
    block = deck.with_suffix(".frd").read_text().rpartition(" -4  CONTACT")[2].partition("\n -3")[0]
    column = re.findall(r"^ -5  (\w+)", block, re.MULTILINE).index("CPRESS")
    return max(float(line[13 + 12 * column :][:12]) for line in block.split("\n") if line.startswith(" -1"))
