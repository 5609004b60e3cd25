import operator
import os
import subprocess
import sys
import time
from contextlib import closing

import psutil
import pytest

from domes_core import api
from domes_core.errors import ScenarioError
from domes_core.search.state import Budget, SearchState
from domes_core.workers.executor import LocalExecutor, WorkerLostError
from tests.cases import problem_of, random_district


def test_a_dead_worker_costs_its_task_alone():
    with closing(LocalExecutor(1)) as executor:
        shared = executor.share([1, 2, 3])
        before, dying, after = (executor.submit(*task) for task in ((sum, shared), (os._exit, 1), (sum, shared)))
        assert before.result(60) == after.result(60) == 6
        assert isinstance(dying.exception(), WorkerLostError)
        assert isinstance(executor.submit(operator.truediv, 1, 0).exception(60), ZeroDivisionError)


def test_a_task_that_raises_is_logged_a_death_is_noted_and_the_run_goes_on(caplog):
    results = []
    with closing(LocalExecutor(1)) as executor:
        run = SearchState(problem_of(random_district(0)), executor, Budget(time.monotonic(), 600))
        for task in ((operator.truediv, 1, 0), (os._exit, 1), (operator.truediv, 1, 2)):
            run.start(results.append, *task)
        run.drain()
    assert results == [None, None, 0.5]
    assert "A solver process was killed" in run.notes[0]
    assert "ZeroDivisionError" in caplog.text


def test_closing_ends_a_running_task():
    with closing(LocalExecutor(1)) as executor:
        pid = executor.submit(os.getpid).result(60)
        executor.submit(time.sleep, 3600)
    assert not psutil.pid_exists(pid)


def test_a_busy_worker_ends_with_its_parent():
    script = (
        "import os, time; from domes_core.workers.executor import LocalExecutor; e = LocalExecutor(1);"
        "print(e.submit(os.getpid).result(), flush=True); e.submit(time.sleep, 3600); time.sleep(3600)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        worker = psutil.Process(int(parent.stdout.readline()))
        parent.kill()
    for _ in range(600):
        try:
            if worker.status() == psutil.STATUS_ZOMBIE:
                return
        except psutil.NoSuchProcess:
            return
        time.sleep(0.1)
    worker.kill()
    pytest.fail("The worker outlived its parent.")


def test_a_run_on_a_dask_cluster_outlives_a_worker():
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=0, host="127.0.0.1", dashboard_address=None, processes=False, protocol="tcp"
    ) as cluster:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address, "--no-nanny"]
        command += ["--nthreads", "1", "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        workers = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for _ in range(2)]

        def kill_one(progress):
            if progress.layouts > 8:
                workers[0].kill()

        try:
            cluster.wait_for_workers(2, timeout=120)
            scenario = random_district(1, nodes=6, switched=False, days=(1,) * 200 + (2,) * 165)
            plan = api.solve(scenario, scheduler=cluster.scheduler_address, evaluations=30, on_progress=kill_one)
            assert workers[0].poll() is not None
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
        # No step depends on the clock, on the workers, or on the order in which they finish.
        alone = api.solve(scenario, workers=1, evaluations=30)
        assert (plan.annual_cost, [unit.size for unit in plan.units]) == (
            alone.annual_cost,
            [u.size for u in alone.units],
        )
        with pytest.raises(ScenarioError, match="no worker"):
            api.solve(scenario, scheduler=cluster.scheduler_address, time_limit_s=2)
