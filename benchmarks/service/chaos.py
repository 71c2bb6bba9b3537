"""Runs jobs while processes are killed at random, and counts those that are lost or end twice. Also times recovery."""

import os
import random
import signal
import sys
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing, suppress
from typing import Any

import httpx
import psutil
from prometheus_client.parser import text_string_to_metric_families
from redis import Redis as Client

from benchmarks.service.deployment import Deployment, Json, Process, kill_with_children
from benchmarks.service.installation import Installation, installation, parser, placement, show
from benchmarks.service.servers import Postgres, Redis, until

SECONDS_BETWEEN_FAULTS = (3, 9)
PAUSE_SECONDS = 25
"""Longer than it takes for a job to be given away."""


def embedded_faults(service: Deployment, chance: random.Random) -> list[Callable[[], None]]:
    def kill_service() -> None:
        kill_with_children(service.api)
        service.start_api()

    def terminate_service() -> None:
        service.api.terminate()
        service.api.wait()
        service.start_api()

    def kill_subprocess() -> None:
        kill_a_child(service.api, chance)

    return [kill_service, terminate_service, kill_subprocess, kill_subprocess]


def kill_a_child(process: Process, chance: random.Random) -> None:
    with suppress(psutil.NoSuchProcess, IndexError):
        child = chance.choice(psutil.Process(process.pid).children())
        child.send_signal(chance.choice([signal.SIGKILL, signal.SIGHUP]))


def production_faults(
    service: Deployment, postgres: Postgres, redis: Redis, chance: random.Random
) -> list[Callable[[], None]]:
    def replace_worker(how: signal.Signals) -> None:
        worker = service.workers.pop(chance.randrange(len(service.workers)))
        worker.send_signal(how)
        service.start_worker()

    def kill_worker() -> None:
        replace_worker(signal.SIGKILL)

    def terminate_worker() -> None:
        replace_worker(signal.SIGTERM)

    def pause_worker() -> None:
        worker = chance.choice(service.workers)
        os.killpg(worker.pid, signal.SIGSTOP)
        time.sleep(PAUSE_SECONDS)
        os.killpg(worker.pid, signal.SIGCONT)

    def kill_subprocess() -> None:
        kill_a_child(chance.choice(service.workers), chance)

    def kill_api() -> None:
        kill_with_children(service.api)
        service.start_api()

    def empty_redis() -> None:
        redis.close()
        time.sleep(2)
        redis.start()

    def demote_redis() -> None:
        with closing(Redis()) as master, closing(Client.from_url(redis.url)) as client:
            client.replicaof("127.0.0.1", master.port)
            time.sleep(3)
            client.replicaof("no", "one")

    def crash_postgres() -> None:
        postgres.stop()
        time.sleep(2)
        postgres.start()

    of_workers = [kill_worker, kill_worker, terminate_worker, pause_worker, kill_subprocess]
    return [*of_workers, kill_api, empty_redis, demote_redis, crash_postgres]


def insist(service: Deployment, method: str, path: str, **request: Any) -> Json:
    """Does as a client should: tries again while the service is away."""

    def once() -> Json | None:
        with suppress(httpx.TransportError):
            if (answer := service.client.request(method, path, **request)).status_code != 503:
                return dict(answer.raise_for_status().json())
        return None

    return until(once, pause=0.3)


def run_jobs(service: Deployment, count: int) -> dict[str, Json | None]:
    """Each job as it was when it was first seen ended; None if it never was."""
    problem, deadline = placement(), time.monotonic() + 300 + 10 * count

    def run(number: int) -> tuple[str, Json | None]:
        request = {"problem": problem, "options": {"time_limit": 1.5, "seed": number}}
        job = insist(service, "POST", "/v1/jobs", json=request, headers={"Idempotency-Key": str(number)})
        while not job["finished_at"] and time.monotonic() < deadline:
            job = insist(service, "GET", f"/v1/jobs/{job['id']}?wait=5")
        return job["id"], job if job["finished_at"] else None

    with ThreadPoolExecutor(10) as clients:
        return dict(clients.map(run, range(count)))


def under_faults(form: str, installed: Installation, count: int, seed: int) -> bool:
    (service, postgres, redis), chance, done = installed, random.Random(seed), Counter[str]()
    faults = (
        production_faults(service, postgres, redis, chance) if postgres and redis else embedded_faults(service, chance)
    )
    with ThreadPoolExecutor(1) as background:
        running = background.submit(run_jobs, service, count)
        while not wait([running], chance.uniform(*SECONDS_BETWEEN_FAULTS)).done:
            (fault := chance.choice(faults))()
            done[fault.__name__] += 1
    ended = {job_id: job for job_id, job in running.result().items() if job}
    changed = sum(insist(service, "GET", f"/v1/jobs/{job_id}") != job for job_id, job in ended.items())
    lost, doubled = count - len(ended), max(changed, endings(service) - len(ended))
    illegal = sum(not is_legal(service, job) for job in ended.values() if job["status"] == "succeeded")
    outcomes = Counter(job["error"]["code"] if job["error"] else job["status"] for job in ended.values())
    show(form, f"faults during {count} jobs", f"{done.total()} {dict(done)}")
    show(form, "endings", f"{dict(outcomes)}; {sum(job['attempts'] > 1 for job in ended.values())} were resumed")
    show(form, "lost, doubled, illegal", f"{lost}, {doubled}, {illegal}", "none")
    # A job may lose its worker three times by chance. Any other failure is a fault of ours.
    wrong = [job["error"] for job in ended.values() if job["error"] and job["error"]["code"] != "worker_lost"]
    show(form, "failed for another cause than lost workers", f"{len(wrong)} {wrong or ''}", "none")
    return lost == doubled == illegal == len(wrong) == 0


def endings(service: Deployment) -> int:
    """The counter goes up in the same transaction as any ending, so a second ending would show in it."""
    families = text_string_to_metric_families(service.client.get("/metrics").text)
    return int(sum(s.value for family in families for s in family.samples if s.name == "reelplan_jobs_ended_total"))


def is_legal(service: Deployment, job: Json) -> bool:
    result = service.get(f"/v1/jobs/{job['id']}/result")
    verdict = insist(service, "POST", "/v1/evaluations", json={"problem": placement(), "solution": result["solution"]})
    return bool(verdict["objective"] == result["objective"])


def time_recovery(form: str, installed: Installation) -> None:
    service, _, redis = installed
    job_id = service.planning(service.submit(placement(), time_limit=600))["id"]
    began = time.monotonic()
    for process in service.workers or [service.api]:
        kill_with_children(process)
    service.workers.clear()
    if service.embedded:
        service.start_api()
    else:
        service.start_worker()
        service.start_worker()
    until(lambda: service.job(job_id)["attempts"] == 2)
    show(form, "from a kill until the job runs again", f"{time.monotonic() - began:.1f} s", "45 s")
    service.client.post(f"/v1/jobs/{job_id}/stop")
    if redis:
        redis.process.send_signal(signal.SIGSTOP)
        began = time.monotonic()
        job_id = service.submit(placement(), time_limit=0.1)
        show(form, "a submission while the broker is silent", f"{time.monotonic() - began:.2f} s", "3 s")
        service.ended(job_id)
        show(form, "until that job has ended", f"{time.monotonic() - began:.1f} s")


def main() -> int:
    flags = parser(__doc__)
    flags.add_argument("--jobs", type=int, default=200)
    flags.add_argument("--seed", type=int, default=0)
    given, sound = flags.parse_args(), True
    for form in given.forms:
        with installation(form, workers=2) as installed:
            installed.service.start()
            installed.service.ended(installed.service.submit(placement(), time_limit=0.1), seconds=900)
            time_recovery(form, installed)
        with installation(form, workers=2) as installed:
            installed.service.start()
            sound &= under_faults(form, installed, given.jobs, given.seed)
    return 0 if sound else 1


if __name__ == "__main__":
    sys.exit(main())
