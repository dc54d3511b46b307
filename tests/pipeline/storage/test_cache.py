import json
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields, replace
from pathlib import Path

import numpy as np
import pytest
from gears import FZG_C
from running import pitchline, workflow

from pitchline.fem.compliance import tables
from pitchline.fem.compliance.store import ComplianceStore, forget_tables
from pitchline.fem.meshing.resolution import resolution
from pitchline.geometry import DesignError, Rack, Relief
from pitchline.pipeline import run
from pitchline.pipeline.storage import cache as cache_module
from pitchline.pipeline.storage.cache import DiskCache, user_cache
from pitchline.pipeline.storage.digests import source_digest

GEAR, COARSE = FZG_C.pinion, resolution(FZG_C, "plane_strain", "coarse")


@pytest.fixture(scope="module")
def table():
    return tables.tabulate(GEAR, COARSE)


@pytest.fixture
def solves(monkeypatch, table):
    """The gears that the cache asks to have solved. All get one real table, which saves the meshing."""
    asked = []
    monkeypatch.setattr(tables, "tabulate", lambda gear, _: asked.append(gear) or table)
    return asked


def fetch(cache, gear, mesh):
    return ComplianceStore(cache).fetch(gear, mesh)


def assert_same(found, table):
    for field in fields(table):
        np.testing.assert_array_equal(getattr(found, field.name), getattr(table, field.name), strict=True)


def test_a_stored_table_comes_back_exactly_without_a_solve(tmp_path, solves, table):
    fetch(DiskCache(tmp_path), GEAR, COARSE)
    assert_same(fetch(DiskCache(tmp_path), GEAR, COARSE), table)
    assert len(solves) == 1


def test_all_that_affects_a_table_is_in_its_key(tmp_path, solves, monkeypatch):
    changes = {
        "teeth": 17,
        "module": np.nextafter(4.5, 5).item(),
        "face_width": 15,
        "pressure_angle": 0.4,
        "helix_angle": 0.1,
        "profile_shift": 0.2,
        "rack": Rack(tip_radius=0.3),
        "bore": 31,
        "tip_diameter": 82,
        "thinning": 0.1,
        "material": replace(GEAR.material, poisson_ratio=0.29),
        "tip_relief": Relief(0.2, 78),
    }
    requests = [(GEAR, COARSE), *((replace(GEAR, **{key: value}), COARSE) for key, value in changes.items())]
    requests += [(GEAR, resolution(FZG_C, *other)) for other in (("plane_stress", "coarse"), ("plane_strain", "fine"))]
    cache = DiskCache(tmp_path)
    for request in requests:
        fetch(cache, *request)
    monkeypatch.setattr(cache_module, "code_digest", lambda *_: "later code")
    fetch(cache, GEAR, COARSE)
    monkeypatch.setattr(cache_module, "library_versions", lambda: {"gmsh": "later"})
    fetch(cache, GEAR, COARSE)
    assert len(solves) == len(cache.entries()) == len(requests) + 2


def test_the_digest_of_code_follows_its_text_but_not_its_line_ends(tmp_path):
    def of(text):
        (tmp_path / "solver.py").write_bytes(text)
        return source_digest(tmp_path)

    assert of(b"depth = 0.3\n") == of(b"depth = 0.3\r\n") != of(b"depth = 0.4\n")


@pytest.mark.parametrize("seed", range(12))
def test_a_damaged_entry_never_gives_other_numbers(tmp_path, solves, table, seed):
    cache, random = DiskCache(tmp_path), np.random.default_rng(seed)
    fetch(cache, GEAR, COARSE)
    (path,) = cache.entries()
    data = bytearray(path.read_bytes())
    place = random.integers(200 if seed % 3 == 0 else len(data))
    data[place] ^= 1 << random.integers(8)
    path.write_bytes(data[:place] if seed % 2 else data)
    assert_same(fetch(cache, GEAR, COARSE), table)
    count = len(solves)
    assert_same(fetch(cache, GEAR, COARSE), table)
    assert len(solves) == count


def test_a_sound_file_under_another_key_is_refused(tmp_path, solves):
    cache = DiskCache(tmp_path)
    fetch(cache, GEAR, COARSE)
    fetch(cache, FZG_C.wheel, COARSE)
    first, second = cache.entries()
    contents = first.read_bytes(), second.read_bytes()
    first.write_bytes(contents[1])
    second.write_bytes(contents[0])
    fetch(cache, GEAR, COARSE)
    assert len(solves) == 3


class _Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


def test_nothing_is_unpickled(tmp_path, solves, table):
    cache = DiskCache(tmp_path)
    fetch(cache, GEAR, COARSE)
    np.savez(next(iter(cache.entries())), depth=np.array([_Trap(tmp_path / "sprung")]))
    assert_same(fetch(cache, GEAR, COARSE), table)
    assert not (tmp_path / "sprung").exists()


def test_the_size_is_bounded_and_the_least_used_go_first(tmp_path, solves):
    gears = [replace(GEAR, teeth=teeth) for teeth in (20, 21, 22)]
    fetch(DiskCache(tmp_path), gears[0], COARSE)
    (size,) = (status.st_size for status in DiskCache(tmp_path).entries().values())
    cache = DiskCache(tmp_path, int(2.5 * size))
    fetch(cache, gears[1], COARSE)
    for path in cache.entries():
        os.utime(path, (0, 0))
    for index in (0, 2, 0, 2):
        fetch(cache, gears[index], COARSE)
    assert solves == gears
    assert sum(path.stat().st_size for path in tmp_path.iterdir()) == 2 * size


def test_writers_and_clearing_at_once_leave_only_whole_tables(tmp_path, solves, table):
    cache = DiskCache(tmp_path)
    with ThreadPoolExecutor(6) as pool:
        found = list(pool.map(lambda step: fetch(cache, GEAR, COARSE) if step % 4 else cache.clear(), range(60)))
    for each in filter(None, found):
        assert_same(each, table)
    assert not list(tmp_path.glob("*.part"))


def test_a_cache_that_cannot_be_written_is_done_without(tmp_path, solves, table):
    (tmp_path / "file").touch()
    assert_same(fetch(DiskCache(tmp_path / "file" / "cache"), GEAR, COARSE), table)


def test_the_folder_and_the_limit_follow_the_environment(tmp_path, monkeypatch):
    monkeypatch.setenv("PITCHLINE_CACHE_DIR", str(tmp_path))
    monkeypatch.setenv("PITCHLINE_CACHE_MB", "3")
    assert user_cache() == DiskCache(tmp_path, 3_000_000)
    if sys.platform == "linux":
        monkeypatch.delenv("PITCHLINE_CACHE_DIR")
        monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
        assert user_cache().folder == tmp_path / "pitchline"
    monkeypatch.setenv("PITCHLINE_CACHE_MB", "lots")
    with pytest.raises(DesignError, match="whole number of megabytes"):
        user_cache()


def test_python_writes_a_cache_only_when_asked_and_the_numbers_stay(tmp_path, monkeypatch):
    monkeypatch.setenv("PITCHLINE_CACHE_DIR", str(tmp_path / "cache"))

    def afresh(**options):
        forget_tables()
        return run(workflow(model={"mesh": "coarse"}), **options).to_dict(), len(user_cache().entries())

    plain, stored = afresh()
    assert stored == 0
    assert afresh(out=tmp_path / "out", report=False) == (plain, 2)
    monkeypatch.setattr(tables, "tabulate", None)
    assert afresh(cache=True) == (plain, 2)


@pytest.mark.slow
def test_the_command_fills_skips_and_clears_the_cache(tmp_path):
    folder = tmp_path / "cache"
    folder.mkdir()
    (folder / "mine.npz").touch()
    (tmp_path / "pair.yaml").write_text(json.dumps(workflow(model={"mesh": "coarse"})))

    def files_after(*arguments):
        done = pitchline(*arguments, cwd=tmp_path, env=os.environ | {"PITCHLINE_CACHE_DIR": str(folder)})
        assert done.returncode == 0, done.stderr
        return [path.name for path in folder.iterdir()]

    assert len(files_after("run", "pair.yaml", "--no-report", "--no-cache")) == 1
    assert len(files_after("run", "pair.yaml", "--no-report")) == 3
    assert files_after("cache", "clear") == ["mine.npz"]
