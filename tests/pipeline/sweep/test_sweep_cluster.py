"""Sweeps on a dask cluster, whose scheduler and workers are processes that the tests start on this machine."""

import json
import subprocess
import sys

import pytest
from running import workflow

from pitchline.geometry import DesignError, SolveError
from pitchline.pipeline import run
from pitchline.pipeline.sweep import cluster as sweep_cluster
from pitchline.pipeline.sweep.journal import Journal

SWEEP = workflow(model={"mesh": "coarse"}, sweep={"load.torque": {"from": 100, "to": 200, "count": 40}})

NO_PITCHLINE = "import sys; sys.modules['pitchline'] = None"
OTHER_NUMPY = "from pitchline.pipeline.storage.digests import library_versions; library_versions()['numpy'] = '1.0'"
NO_FILES = "from pitchline.pipeline.reading import text_files; text_files.read_text = None"

_SCHEDULER = """
import asyncio, distributed
async def serve():
    # Even with no dashboard the scheduler opens an HTTP port, by default on every interface.
    async with distributed.Scheduler(host="127.0.0.1", port=0, dashboard=False, dashboard_address="127.0.0.1:0") as s:
        print(s.address, flush=True)
        await s.finished()
asyncio.run(serve())
"""
_WORKER = """
import asyncio, distributed, sys
async def serve():
    async with distributed.Worker(
        sys.argv[1], host="127.0.0.1", nthreads=1, dashboard_address="127.0.0.1:0", local_directory="."
    ) as w:
        print(w.address, flush=True)
        await w.finished()
asyncio.run(serve())
"""


class Cluster:
    """Its scheduler cannot import Pitchline."""

    def __init__(self, folder):
        self.folder = folder
        self.processes = []
        self.scheduler, self.address = self._start(NO_PITCHLINE + _SCHEDULER)

    def add_worker(self, preamble=""):
        return self._start(preamble + _WORKER, self.address)[0]

    def _start(self, code, *arguments):
        process = subprocess.Popen([sys.executable, "-c", code, *arguments], cwd=self.folder, stdout=subprocess.PIPE)
        self.processes.append(process)
        return process, process.stdout.readline().decode().strip()


@pytest.fixture
def cluster(tmp_path_factory):
    pytest.importorskip("distributed")
    started = Cluster(tmp_path_factory.mktemp("cluster"))
    yield started
    for process in started.processes:
        with process:
            process.kill()


def kill_after_third_batch(monkeypatch, process):
    real, batches = Journal.add, []

    def add(journal, rows):
        real(journal, rows)
        batches.append(rows)
        if len(batches) == 3:
            process.kill()

    monkeypatch.setattr(Journal, "add", add)


@pytest.mark.slow
def test_the_scheduler_needs_no_pitchline_and_the_workers_no_files(cluster, tmp_path):
    (tmp_path / "a.csv").write_text("diameter,0\n70,0\n82,4\n")
    (tmp_path / "b.csv").write_bytes("# 5 µm\ndiameter,0\n70,0\n82,5\n".encode("cp1252"))
    flanks = [{"deviations": name} for name in ("a.csv", "b.csv", "absent.csv")]
    (tmp_path / "map.yaml").write_text(json.dumps(workflow(model={"mesh": "coarse"}, sweep={"pair.pinion": flanks})))
    cluster.add_worker(NO_FILES)
    rows = run(tmp_path / "map.yaml", scheduler=cluster.address).sweep
    assert rows == run(tmp_path / "map.yaml", jobs=1).sweep
    assert [row["status"] for row in rows] == ["ok", "ok", "infeasible"]
    assert "encoding" in rows[1]["warnings"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("preamble", "cause"),
    [(NO_PITCHLINE, "could not load this Pitchline.*ModuleNotFoundError"), (OTHER_NUMPY, r"numpy 1\.0 in place of 2")],
    ids=["no Pitchline", "other numpy"],
)
def test_an_unlike_worker_is_refused_with_the_cause(cluster, preamble, cause):
    cluster.add_worker(preamble)
    with pytest.raises(SolveError, match=cause):
        run(SWEEP, scheduler=cluster.address)


@pytest.mark.slow
@pytest.mark.parametrize("lost", ["worker", "scheduler"])
def test_losing_the_last_worker_or_the_scheduler_ends_the_run_and_keeps_the_rows(cluster, tmp_path, monkeypatch, lost):
    monkeypatch.setattr(sweep_cluster, "_WORKER_SECONDS", 3)
    monkeypatch.setattr(sweep_cluster, "_CONNECT_SECONDS", 3)
    worker = cluster.add_worker()
    kill_after_third_batch(monkeypatch, worker if lost == "worker" else cluster.scheduler)
    cause = "no running worker" if lost == "worker" else "no longer answers|gave up"
    with pytest.raises(SolveError, match=f"({cause}).*Run the same command again"):
        run(SWEEP, tmp_path, report=False, scheduler=cluster.address)
    steps = []
    assert len(run(SWEEP, tmp_path, report=False, jobs=1, progress=steps.append).sweep) == 40
    assert steps[0].startswith("sweep: resuming after")
    assert int(steps[0].split()[3]) >= 3


@pytest.mark.slow
def test_a_run_that_keeps_no_rows_promises_no_resuming(cluster, monkeypatch):
    monkeypatch.setattr(sweep_cluster, "_WORKER_SECONDS", 1)
    with pytest.raises(SolveError, match=r"no running worker.*dask worker tcp://127\.0\.0\.1:\d+`\.$"):
        run(SWEEP, scheduler=cluster.address)


@pytest.mark.parametrize(
    ("code", "kind", "cause"),
    [
        ("raise ModuleNotFoundError(name='distributed')", DesignError, "needs dask.distributed"),
        ("import an_absent_dependency", SolveError, "No module named 'an_absent_dependency'"),
        ("raise TypeError('a clash of versions')", SolveError, "TypeError: a clash of versions"),
    ],
)
def test_a_dask_that_does_not_load_is_told_from_one_that_is_absent(tmp_path, monkeypatch, code, kind, cause):
    (tmp_path / "distributed.py").write_text(code)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "distributed", raising=False)
    with pytest.raises(kind, match=cause):
        run(SWEEP, scheduler="unused")
