"""The shape of the source tree."""

import ast
from graphlib import TopologicalSorter

import pytest
from running import ROOT

from pitchline.pipeline.catalogue import ANALYSES

PACKAGES = ("geometry", "fem", "analytics", "pipeline")
FILES = sorted(path.relative_to(ROOT) for package in PACKAGES for path in (ROOT / package).rglob("*.py"))
MODULES = {".".join(("pitchline", *path.with_suffix("").parts)).removesuffix(".__init__"): path for path in FILES}
FOLDERS = sorted({path.parent for path in FILES})


def imports_that_run(node):
    """At any depth, so inside functions too."""
    if isinstance(node, ast.Import | ast.ImportFrom):
        yield node
    elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
        for child in ast.iter_child_nodes(node):
            yield from imports_that_run(child)


def imported_modules(path):
    found = set()
    for node in imports_that_run(ast.parse((ROOT / path).read_text("utf-8"))):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
            continue
        folder = ["pitchline", *path.parts[: len(path.parts) - node.level]] if node.level else []
        source = ".".join(filter(None, [*folder, node.module]))
        found |= {f"{source}.{alias.name}" if f"{source}.{alias.name}" in MODULES else source for alias in node.names}
    return found & MODULES.keys()


def test_no_modules_import_each_other_in_a_circle():
    graph = {name: imported_modules(path) for name, path in MODULES.items()}
    assert "pitchline.fem.contact.solution" in graph["pitchline.fem.contact.model"]
    assert len(list(TopologicalSorter(graph).static_order())) == len(MODULES)


def test_a_folder_is_a_package_that_a_reader_can_take_in():
    for folder in FOLDERS:
        names = [path.name for path in FILES if path.parent == folder]
        assert "__init__.py" in names, folder
        assert len(names) - 1 <= 15, folder


@pytest.mark.parametrize("key", list(ANALYSES))
def test_every_analysis_has_an_example(key):
    examples = "".join(path.read_text("utf-8") for path in (ROOT / "workflows").glob("*.yaml"))
    assert key in examples or key in ANALYSES["static"].companions
