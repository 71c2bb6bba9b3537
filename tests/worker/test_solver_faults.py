"""A solver that misbehaves fails its own job, and no other."""

import os
import signal

import psutil

from benchmarks.service.servers import until
from planning.kinds import nozzle_selection
from tests.harness.scripted import COMMAND, PROBLEM, SLOW_TO_COMPILE, Script


def solver_of(service, job_id):
    warnings = service.get(f"/v1/jobs/{job_id}/result")["warnings"]
    return int(next(warning for warning in warnings if warning.startswith("process ")).split()[1])


def quick_job(service):
    job = service.ended(service.submit(PROBLEM, seed=Script.AT_ONCE))
    assert job["status"] == "succeeded"
    return job["id"]


def test_each_fault_fails_its_job_and_the_worker_takes_the_next(start_service, form):
    service = start_service(**form, solve_memory_mb=400, overrun_after=1.5)
    for script, time_limit, code, words in [
        (Script.RAISE, 600, "solver_error", "ZeroDivisionError"),
        (Script.CRASH, 600, "solver_error", "code 70"),
        (Script.SEGFAULT, 600, "solver_error", "code -11"),
        (Script.EAT_MEMORY, 600, "out_of_memory", "400 MB"),
        (Script.HANG, 0.2, "overrun", "0.2 s"),
    ]:
        job = service.ended(service.submit(PROBLEM, seed=script, time_limit=time_limit))
        assert (job["status"], job["attempts"], job["error"]["code"]) == ("failed", 1, code)
        assert words in job["error"]["message"]
    quick_job(service)
    assert "on purpose" in service.logged("solver failed")[0]["message"]


def test_a_solver_that_is_slow_to_make_its_first_plan_is_not_ended(start_service):
    service = start_service(command=COMMAND, overrun_after=1.5)
    assert service.ended(service.submit(PROBLEM, seed=Script.SLOW_TO_START, time_limit=0.2))["status"] == "succeeded"


def test_a_solver_is_kept_unless_it_leaves_a_thread_running(start_service):
    service = start_service(command=COMMAND)
    first = solver_of(service, quick_job(service))
    untidy = service.ended(service.submit(PROBLEM, seed=Script.LEAVE_A_THREAD))
    assert (untidy["status"], solver_of(service, untidy["id"])) == ("succeeded", first)
    assert solver_of(service, quick_job(service)) != first
    assert not psutil.pid_exists(first)


def test_a_solver_that_ignores_a_stop_is_cut_off_and_its_plan_kept(start_service):
    service = start_service(command=COMMAND)
    job_id = service.planning(service.submit(PROBLEM, seed=Script.HANG, time_limit=600))["id"]
    service.client.post(f"/v1/jobs/{job_id}/stop")
    assert service.ended(job_id)["status"] == "succeeded"
    assert service.get(f"/v1/jobs/{job_id}/result")["stop_reason"] == "stopped"


def test_a_killed_solver_is_resumed_for_three_attempts(start_service):
    service, killed = start_service(command=COMMAND), set()
    job_id = service.planning(service.submit(PROBLEM, time_limit=600))["id"]
    for how in (signal.SIGUSR2, signal.SIGKILL, signal.SIGUSR1):
        solver = until(lambda: (pid := solver_of(service, job_id)) not in killed and pid)
        killed.add(solver)
        os.kill(solver, how)
    job = service.ended(job_id)
    assert (job["status"], job["attempts"], job["error"]["code"]) == ("failed", 3, "worker_lost")
    assert service.get(f"/v1/jobs/{job_id}/result")["objective"] == job["progress"]["objective"]


def test_a_job_stays_queued_while_it_compiles_and_holds_up_one_worker_only(start_service, form):
    service = start_service(**form, workers=2, stall_after=2)
    slow = service.submit(PROBLEM, method=SLOW_TO_COMPILE, seed=Script.AT_ONCE)
    until(lambda: service.job(slow)["progress"]["compiling"] is not None)
    job = service.get(f"/v1/jobs/{slow}?wait=3")
    assert (job["status"], job["started_at"]) == ("queued", None)
    assert 0 <= job["progress"]["compiling"] < 1
    other = service.submit(nozzle_selection.KIND.example().model_dump(), time_limit=1)
    assert service.ended(other)["status"] == "succeeded"
    (service.folder / "data.compiled").touch()
    job = service.ended(slow)
    assert (job["status"], job["progress"]["compiling"]) == ("succeeded", None)


def test_jobs_start_by_priority_also_before_one_that_has_been_compiling(start_service, form):
    def submit(priority, **options):
        request = {"problem": PROBLEM, "options": {"seed": Script.AT_ONCE, **options}, "priority": priority}
        return service.client.post("/v1/jobs", json=request).json()["id"]

    service = start_service(**form)
    compiling = submit(0, method=SLOW_TO_COMPILE)
    until(lambda: service.job(compiling)["progress"]["compiling"] is not None)
    low, usual, high, also_high = (submit(priority) for priority in (-1, 0, 5, 5))
    (service.folder / "data.compiled").touch()
    service.ended(low)
    assert [entry["job_id"] for entry in service.logged("job started")] == [high, also_high, compiling, usual, low]
