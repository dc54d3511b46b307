"""A fault of the machine is not put down to the user's input."""

import errno
import sys
from pathlib import Path

import pytest
from running import workflow

from pitchline.geometry import SolveError
from pitchline.pipeline import WorkflowError, load_workflow
from pitchline.pipeline.reading import units


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("import absent_dependency", "No module named 'absent_dependency'"),
        ("raise TypeError('cannot inherit frozen dataclass')", "TypeError: cannot inherit frozen dataclass"),
        ("class UnitRegistry: pass", "AttributeError"),
    ],
)
def test_a_broken_pint_is_blamed_and_not_the_unit(tmp_path, monkeypatch, code, cause):
    (tmp_path / "pint.py").write_text(code)
    monkeypatch.syspath_prepend(tmp_path)
    # Setting it first has the entry put back as it was, even if there was none.
    monkeypatch.setitem(sys.modules, "pint", None)
    monkeypatch.delitem(sys.modules, "pint")
    units._registry.cache_clear()
    with pytest.raises(SolveError, match=f"pint, which could not be loaded .*{cause}"):
        load_workflow(workflow(pair={"face_width": "1.4 cm"}))


@pytest.mark.parametrize("name", ["pair.yaml", "pair.rexs"])
def test_a_file_that_is_held_is_not_put_down_to_its_path(monkeypatch, name):
    def refuse(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", refuse)
        with pytest.raises(WorkflowError, match="close it in any other program"):
            load_workflow(name)
