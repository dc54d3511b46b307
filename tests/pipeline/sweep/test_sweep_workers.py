import json
import os
import signal
import socket
import subprocess
import sys
import time

import pytest
from running import COMMAND, workflow

from pitchline.geometry import DesignError, SolveError
from pitchline.pipeline import load_workflow, run
from pitchline.pipeline.solving.case import Context
from pitchline.pipeline.sweep import cluster as sweep_cluster
from pitchline.pipeline.sweep.journal import Journal
from pitchline.pipeline.sweep.rows import RowSolver
from pitchline.pipeline.sweep.workers import SweepJob, fingerprint, solve_rows


def reliefs(count):
    """A third of the designs are infeasible, the first among them."""
    sweep = {
        "pair.pinion.tip_relief.amount": {"from": 0, "to": 30, "count": count},
        "pair.pinion.tip_relief.start_diameter": [90, 76, 79],
    }
    return workflow(model={"mesh": "coarse"}, sweep=sweep)


def written(folder):
    return {name: (folder / name).read_bytes() for name in ("sweep.csv", "results.json")}


@pytest.fixture
def solved(monkeypatch):
    """The designs solved in this process. A None put first interrupts the run at the fifth design."""
    indices, real = [], RowSolver.row

    def row(solver, index):
        if indices[:1] == [None] and len(indices) == 5:
            raise KeyboardInterrupt
        indices.append(index)
        return real(solver, index)

    monkeypatch.setattr(RowSolver, "row", row)
    return indices


def interrupt(source, folder, solved):
    solved[:] = [None]
    with pytest.raises(KeyboardInterrupt):
        run(source, folder, report=False, jobs=1)
    solved.clear()
    assert not (folder / "results.json").exists()


def test_an_interrupted_sweep_resumes_past_a_torn_line(tmp_path, solved):
    run(reliefs(3), tmp_path / "whole", report=False, jobs=1)
    interrupt(reliefs(3), tmp_path / "resumed", solved)
    (journal,) = (tmp_path / "resumed").iterdir()
    journal.write_bytes(journal.read_bytes()[:-9])
    run(reliefs(3), tmp_path / "resumed", report=False, jobs=1)
    assert solved == [3, 4, 5, 6, 7, 8]
    assert written(tmp_path / "resumed") == written(tmp_path / "whole")
    assert not journal.exists()


def test_a_large_sweep_s_rows_are_the_same_in_a_task_as_one_by_one():
    source, task = load_workflow(reliefs(200)), [299, 300, 301, 302, 599]
    solver = RowSolver(source, Context(), baseline=1)
    assert solver.is_large
    assert solve_rows(SweepJob.of(solver, fingerprint(source)), task) == [solver.row(index) for index in task]


def test_a_changed_workflow_starts_afresh(tmp_path, solved):
    interrupt(reliefs(2), tmp_path, solved)
    run(reliefs(2) | {"friction": 0.06}, tmp_path, report=False, jobs=1)
    assert solved == list(range(6))


def test_a_worker_with_another_measured_flank_refuses(tmp_path):
    flank = tmp_path / "flank.csv"
    flank.write_text("diameter,0\n70,0\n82,4\n")
    source = load_workflow(workflow(pair={"pinion": {"deviations": str(flank)}}, sweep={"load.torque": [100, 200]}))
    job = SweepJob.of(RowSolver(source, Context(), baseline=0), fingerprint(source))
    flank.write_text("diameter,0\n70,0\n82,5\n")
    with pytest.raises(SolveError, match="other code or other files"):
        solve_rows(job, [1])


@pytest.mark.parametrize("options", [{"jobs": 0}, {"jobs": 10**6}, {"jobs": 2, "scheduler": "unused"}])
def test_bad_ways_to_run_are_refused(options):
    with pytest.raises(DesignError, match="jobs"):
        run(reliefs(2), **options)


@pytest.fixture(scope="module")
def serial(tmp_path_factory):
    folder = tmp_path_factory.mktemp("serial")
    run(reliefs(30), folder, report=False, jobs=1)
    return written(folder)


def test_local_workers_give_the_serial_rows_even_from_an_unguarded_script(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        f"from pitchline.pipeline import run\nprint('once')\nrun({reliefs(3)}, 'local', report=False, jobs=2)"
    )
    done = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True, timeout=600)
    assert (done.returncode, done.stdout, done.stderr) == (0, "once\n", "")
    run(reliefs(3), tmp_path / "serial", report=False, jobs=1)
    assert written(tmp_path / "local") == written(tmp_path / "serial")


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
@pytest.mark.parametrize("stop", ["SIGINT", "SIGKILL"])
def test_the_command_resumes_after_it_is_stopped(tmp_path, serial, stop):
    (tmp_path / "map.yaml").write_text(json.dumps(reliefs(30)))
    command = [COMMAND, "run", "map.yaml", "--no-report", "--out", "out", "--jobs"]
    with subprocess.Popen(
        [*command, "2"], cwd=tmp_path, stderr=subprocess.PIPE, text=True, start_new_session=True
    ) as first:
        while first.poll() is None and sum(p.read_bytes().count(b"\n") for p in tmp_path.glob("out/.sweep-*")) < 15:
            time.sleep(0.01)
        # Ctrl-C goes to the whole group. The pipe closes only once the workers have gone too.
        (os.killpg if stop == "SIGINT" else os.kill)(first.pid, getattr(signal, stop))
        said = first.communicate(timeout=600)[1]
    assert "Traceback" not in said
    assert stop == "SIGKILL" or (first.returncode == 1 and "resume the sweep" in said)
    second = subprocess.run([*command, "1"], cwd=tmp_path, capture_output=True, text=True, timeout=600)
    assert "resuming after" in second.stderr
    assert written(tmp_path / "out") == serial


@pytest.mark.slow
def test_a_cluster_gives_the_serial_rows_though_a_worker_is_killed(tmp_path, serial, monkeypatch):
    distributed = pytest.importorskip("distributed")
    real, batches, killed = Journal.add, [], []

    def add(journal, rows):
        real(journal, rows)
        batches.append(rows)
        if len(batches) == 10:
            state = max(cluster.scheduler.workers.values(), key=lambda worker: len(worker.processing))
            killed.append(len(state.processing))
            nanny = next(nanny for nanny in cluster.workers.values() if nanny.worker_address == state.address)
            os.kill(nanny.pid, getattr(signal, "SIGKILL", signal.SIGTERM))

    monkeypatch.setattr(Journal, "add", add)
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        # Even with no dashboard the scheduler opens an HTTP port, by default on every interface.
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
        local_directory=str(tmp_path / "scratch"),
    ) as cluster:
        run(reliefs(30), tmp_path / "out", report=False, scheduler=cluster.scheduler_address)
    assert killed[0] > 0, "the worker had no tasks to lose"
    assert written(tmp_path / "out") == serial


@pytest.mark.slow
def test_a_scheduler_that_does_not_answer_is_a_clear_error(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(sweep_cluster, "_CONNECT_SECONDS", 1)
    with socket.create_server(("127.0.0.1", 0)) as silent, pytest.raises(DesignError, match="No dask scheduler"):
        run(reliefs(2), scheduler=f"tcp://127.0.0.1:{silent.getsockname()[1]}")
