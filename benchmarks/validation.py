"""Rewrites docs/validation.md. Each `comparisons/NAME.py` has `section()`, which returns its Markdown.

With names as arguments, it prints just those sections.
"""

import importlib
import sys
import warnings

from measuring import ROOT

sys.path.append(str(ROOT / "tests" / "support"))

_FIRST = ["contact", "rigs", "plane_strain", "cross_checks", "drawing", "closed_forms"]
_INTRODUCTION = """# Validation

`make validation` writes this page from the code as it is. The tests hold the comparisons that have a tolerance.
A deviation is Pitchline's value over the reference, less one.
"""


def main() -> None:
    warnings.simplefilter("ignore")
    found = [path.stem for path in sorted(ROOT.glob("benchmarks/comparisons/[a-z]*.py"))]
    names = sys.argv[1:] or list(dict.fromkeys(_FIRST + found))
    sections = [importlib.import_module(f"comparisons.{name}").section().strip() + "\n" for name in names]
    if sys.argv[1:]:
        print("\n".join(sections))
    else:
        (ROOT / "docs" / "validation.md").write_text("\n".join([_INTRODUCTION, *sections]), "utf-8")


if __name__ == "__main__":
    main()
