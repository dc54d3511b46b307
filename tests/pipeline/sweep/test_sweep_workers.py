import json
import multiprocessing
import os
import pickle
import signal
import socket
import subprocess
import sys
import threading
import time
import tomllib

import pytest
from running import COMMAND, ROOT, workflow

from pitchline.geometry import DesignError, SolveError
from pitchline.pipeline import load_workflow, run
from pitchline.pipeline.solving.case import Context
from pitchline.pipeline.sweep import cluster as sweep_cluster
from pitchline.pipeline.sweep import job as sweep_job
from pitchline.pipeline.sweep import runner as sweep_runner
from pitchline.pipeline.sweep import sharing
from pitchline.pipeline.sweep.job import SweepJob, fingerprint, solve_rows
from pitchline.pipeline.sweep.journal import Journal
from pitchline.pipeline.sweep.rows import RowSolver
from pitchline.pipeline.sweep.workers import local_rows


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


@pytest.mark.parametrize("helper", ["thread", "fork", "fork that dies"])
def test_batches_that_are_shared_out_give_the_serial_rows(helper, monkeypatch, tmp_path):
    if helper != "thread" and not sharing.can_fork():
        pytest.skip("needs fork")
    solver, tasks = RowSolver(load_workflow(reliefs(200)), Context(), baseline=1), [[i, i + 1] for i in range(1, 21, 2)]
    serial, real, parent = [row for task in tasks for row in solver.rows(task)], solver.rows, os.getpid()

    def rows(task):
        (tmp_path / f"{os.getpid()} {threading.get_ident()}").touch()
        if helper == "fork that dies" and os.getpid() != parent:
            os._exit(1)
        return real(task)

    monkeypatch.setattr(solver, "rows", rows)
    shared = [row for batch in sharing.shared_rows(solver, tasks, forks=int(helper != "thread")) for row in batch]
    assert sorted(shared, key=lambda row: row.index) == serial
    assert len(list(tmp_path.iterdir())) == 2
    assert not multiprocessing.active_children()


@pytest.mark.skipif(not sharing.can_fork(), reason="needs fork")
def test_a_program_with_another_thread_is_not_forked(monkeypatch):
    asked, real = [], sweep_runner.shared_rows
    monkeypatch.setattr(sweep_runner, "shared_rows", lambda *given, forks: asked.append(forks) or real(*given, 0))
    monkeypatch.setattr(sweep_runner, "_default_jobs", lambda _: 2)
    for threads in (1, 2):
        monkeypatch.setattr(threading, "active_count", lambda threads=threads: threads)
        run(workflow(model={"mesh": "coarse"}, sweep={"load.torque": {"from": 100, "to": 200, "count": 501}}))
    assert asked == [1, 0]


def test_a_changed_workflow_starts_afresh(tmp_path, solved):
    interrupt(reliefs(2), tmp_path, solved)
    run(reliefs(2) | {"friction": 0.06}, tmp_path, report=False, jobs=1)
    assert solved == list(range(6))


FLANK = "diameter,0\n70,0\n82,4\n"
OTHER_FLANK = "diameter,0\n70,0\n82,9\n"
TORQUES = {"load.torque": [100, 200]}
NAMING_A_FLANK = {
    "base": {"pair": {"pinion": {"deviations": "b.csv"}}, "sweep": TORQUES},
    "variant": {"variants": {"x": {}, "y": {"pair": {"wheel": {"deviations": "b.csv"}}}}, "sweep": TORQUES},
    "swept key": {"sweep": {"pair.both.deviations": ["a.csv", "b.csv"]}},
    "swept gear": {"sweep": {"pair.pinion": [{"deviations": "a.csv"}, {"Deviations": "b.csv"}]}},
    "swept pair": {"sweep": {"pair": [{"module": 4.5}, {"wheel": {"deviations": "b.csv"}}]}},
    "variant, unless swept away": {
        "variants": {"x": {}, "y": {"pair": {"wheel": {"deviations": "b.csv"}}}},
        "sweep": {"pair.wheel": [{"deviations": "a.csv"}, {"bore": 28}]},
    },
}


@pytest.fixture
def flanks(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("a.csv", "b.csv"):
        (tmp_path / name).write_text(FLANK)
    return tmp_path


@pytest.mark.parametrize("changes", NAMING_A_FLANK.values(), ids=list(NAMING_A_FLANK))
def test_the_fingerprint_follows_a_measured_flank_wherever_it_is_named(flanks, changes):
    source = load_workflow(workflow(**changes))
    before = fingerprint(source)
    assert fingerprint(source) == before
    (flanks / "b.csv").write_text(OTHER_FLANK)
    assert fingerprint(source) != before


def test_other_libraries_start_afresh(tmp_path, solved, monkeypatch):
    interrupt(reliefs(2), tmp_path, solved)
    monkeypatch.setitem(sweep_job.library_versions(), "scipy", "99")
    run(reliefs(2), tmp_path, report=False, jobs=1)
    assert solved == list(range(6))


def test_a_flank_that_is_edited_during_a_sweep_does_not_reach_its_rows(flanks):
    source = workflow(model={"mesh": "coarse"}, **NAMING_A_FLANK["base"])
    undisturbed = run(source, jobs=1).sweep
    assert run(source, jobs=1, progress=lambda _: (flanks / "b.csv").write_text(OTHER_FLANK)).sweep == undisturbed


def test_a_job_carries_its_files_and_no_path(flanks):
    source = load_workflow(workflow(model={"mesh": "coarse"}, **NAMING_A_FLANK["swept gear"]))
    solver = RowSolver(source, Context(), baseline=0)
    expected = solver.row(1)
    sent = pickle.dumps(SweepJob.of(solver, fingerprint(source)))
    assert b"pathlib" not in sent
    for name in ("a.csv", "b.csv"):
        (flanks / name).unlink()
    assert expected.status == "ok"
    assert solve_rows(pickle.loads(sent), [1]) == [expected]


def test_a_worker_with_other_code_refuses(monkeypatch):
    source = load_workflow(reliefs(2))
    job = SweepJob.of(RowSolver(source, Context(), baseline=1), fingerprint(source))
    monkeypatch.setattr(sweep_job, "code_digest", lambda *_: "later code")
    with pytest.raises(SolveError, match="another Pitchline"):
        solve_rows(job, [2])


def test_psutil_is_a_dependency():
    """Without it, and without pgrep, loky cannot kill its workers and the program never ends."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert [line for line in project["dependencies"] if line.startswith("psutil>=")]


class OnArrival:
    """Unpickling it calls a function."""

    def __init__(self, function, *arguments):
        self.call = function, arguments

    def __reduce__(self):
        return self.call


@pytest.mark.slow
@pytest.mark.parametrize(
    ("job", "cause"),
    [
        (OnArrival(int, "no number"), r"could not be passed.*ValueError.*'no number'\)"),
        (OnArrival(os._exit, 7), r"died with EXIT\(7\)"),
        (OnArrival(signal.raise_signal, 9), "want of memory"),
    ],
    ids=["unpickling", "exit", "kill"],
)
def test_only_a_killed_worker_is_put_down_to_memory(job, cause):
    with pytest.raises(SolveError, match=cause):
        list(local_rows(job, [[0]], 1))


@pytest.mark.slow
def test_a_worker_ends_with_its_parent_though_getppid_never_changes():
    """As on Windows."""
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as parent:
        script = f"""
import os, time
from pitchline.pipeline.sweep.workers import follow
os.getppid = lambda: {parent.pid}
follow({parent.pid})
print(flush=True)
time.sleep(100)
"""
        with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as worker:
            worker.stdout.readline()
            assert worker.poll() is None
            parent.kill()
            assert worker.wait() == 1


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
    # With no PATH there is no pgrep, as in a slim container.
    bare = os.environ | {"PATH": ""}
    done = subprocess.run([sys.executable, script], cwd=tmp_path, env=bare, capture_output=True, text=True, timeout=600)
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
