"""Runs what the docs show.

A YAML block whose first line is `# NAME.yaml` is saved under that name, or added to it if the line ends in
`continued`. Any other must be valid over a plain pair. `pitchline` lines in shell blocks and all Python blocks are run.
"""

import re
import shlex
import subprocess
import sys

import pytest
from ruamel.yaml import YAML
from running import ROOT, pitchline, workflow

from pitchline.pipeline import load_workflow
from pitchline.pipeline.cli.examples import example_titles
from pitchline.pipeline.reading.deviations import deviations_in
from pitchline.pipeline.reading.text_files import TextFile

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


def run_line(line, folder):
    words = shlex.split(line, comments=True)
    if example := re.fullmatch(r"pitchline init (\w+) && pitchline run \1\.yaml", line):
        # test_installed.py runs just this for every example.
        assert example[1] in example_titles()
    # The viewer waits for a person, and a cluster has to be started: each has a test of its own.
    elif words[:1] == ["pitchline"] and not {"view", "--scheduler"} & set(words):
        done = pitchline(*words[1:], cwd=folder)
        assert done.returncode == 0, f"{line}\n{done.stderr}"


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_a_pages_commands_and_code_run(page, tmp_path):
    script = ""
    for language, text in blocks(page):
        if language == "yaml" and (named := re.match(r"# (\w+\.yaml)(, continued)?\n", text)):
            with (tmp_path / named[1]).open("a" if named[2] else "w", encoding="utf-8") as file:
                file.write(text)
            assert load_workflow(tmp_path / named[1]).variants
        elif language == "yaml":
            assert load_workflow(workflow(**YAML(typ="safe", pure=True).load(text))).variants
        elif language == "csv":
            (tmp_path / "flank.csv").write_text(text, "utf-8")
            assert deviations_in(TextFile.read(tmp_path / "flank.csv")).removal
        elif language == "python":
            script += text
        elif language == "sh":
            for line in text.splitlines():
                run_line(line, tmp_path)
    (tmp_path / "page.py").write_text(script, "utf-8")
    done = subprocess.run([sys.executable, "page.py"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("package", ["geometry", "fem", "analytics", "pipeline"])
def test_every_public_name_exists_and_is_in_the_reference(package):
    module = __import__(f"pitchline.{package}", fromlist=["__all__"])
    reference = (ROOT / "docs/python.md").read_text("utf-8")
    assert [name for name in module.__all__ if f"`{name}" not in reference or not hasattr(module, name)] == []
