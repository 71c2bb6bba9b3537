"""Measures the service under load, with a solve running. The client shares the machine, so it is kept light."""

import asyncio
import statistics
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime

import psycopg
from sqlalchemy import insert

from app.settings import Settings
from app.store import Store
from app.store.tables import jobs
from benchmarks.service.deployment import Deployment
from benchmarks.service.installation import installation, moment, parser, placement, show

READS_A_SECOND = 200
CONNECTIONS = 20
OPEN_REQUESTS = 200

Stream = tuple[asyncio.StreamReader, asyncio.StreamWriter]


async def ask(port: int, path: str, stream: Stream | None = None) -> Stream:
    stream = stream or await asyncio.open_connection("127.0.0.1", port)
    stream[1].write(f"GET {path} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
    return stream


async def read_steadily(port: int, path: str, seconds: float) -> list[float]:
    """Each latency counts from when the request was due, so a slow answer cannot hide the delay of those behind it."""
    began, latencies = time.monotonic() + 0.1, []

    async def connection(first: int) -> None:
        stream = await asyncio.open_connection("127.0.0.1", port)
        for number in range(first, int(seconds * READS_A_SECOND), CONNECTIONS):
            due = began + number / READS_A_SECOND
            await asyncio.sleep(due - time.monotonic())
            await ask(port, path, stream)
            head = (await stream[0].readuntil(b"\r\n\r\n")).decode()
            if not head.startswith("HTTP/1.1 200"):
                raise RuntimeError(head)
            await stream[0].readexactly(int(head.partition("content-length: ")[2].split()[0]))
            latencies.append(time.monotonic() - due)
        stream[1].close()

    await asyncio.gather(*map(connection, range(CONNECTIONS)))
    return latencies


def show_reads(form: str, circumstance: str, latencies: list[float]) -> None:
    cuts = statistics.quantiles(latencies, n=100)
    figure = f"median {cuts[49] * 1000:.1f} ms, p99 {cuts[98] * 1000:.1f} ms"
    show(form, f"{READS_A_SECOND} status reads a second{circumstance}", figure, "p99 100 ms")


async def status_reads(form: str, service: Deployment, job_id: str, seconds: float) -> None:
    path = f"/v1/jobs/{job_id}"
    show_reads(form, "", await read_steadily(service.port, path, seconds))

    held = [await ask(service.port, path + ("?wait=3600", "/events")[n % 2]) for n in range(OPEN_REQUESTS)]
    await asyncio.sleep(1)
    show_reads(form, f", {OPEN_REQUESTS} requests held open", await read_steadily(service.port, path, seconds))
    if url := service.settings.get("database_url"):
        with psycopg.connect(str(url)) as connection:
            busy = "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND state <> 'idle'"
            show(form, "database connections in use by then", str(connection.execute(busy).rowcount - 1))
    for _, writer in held:
        writer.close()

    large = {"problem": placement(10_000)}
    body = await asyncio.to_thread(lambda: service.client.build_request("POST", "/v1/jobs", json=large))
    reads = asyncio.create_task(read_steadily(service.port, path, seconds))
    while not reads.done():
        answer = await asyncio.to_thread(service.client.send, body)
        await asyncio.to_thread(service.client.post, answer.raise_for_status().headers["location"] + "/stop")
    show_reads(form, ", 10,000 placements submitted", await reads)


@contextmanager
def solving(service: Deployment) -> Iterator[str]:
    job_id = service.planning(service.submit(placement(1000), time_limit=3600))["id"]
    yield job_id
    service.client.post(f"/v1/jobs/{job_id}/stop")
    service.ended(job_id)


def pick_up(form: str, service: Deployment) -> None:
    delays, problem = [], placement()
    for _ in range(10):
        time.sleep(0.3)
        began = time.time()
        delays.append(moment(service.ended(service.submit(problem, time_limit=0.1)), "started_at") - began)
    figure = f"median {statistics.median(delays):.3f} s, worst {max(delays):.3f} s"
    show(form, "from submit to solve on an idle worker", figure, "0.5 s")


def paging(form: str, service: Deployment, total: int) -> None:
    store = Store(Settings.model_validate(service.settings))
    fields = {"method": "auto", "unit": "s", "time_limit": 1, "status": "succeeded", "kind": "placement"}
    stored = 0
    for size in (200, total):
        with store.database.write() as connection:
            rows = [
                {"id": f"old-{number}", "created_at": datetime.now(UTC), **fields} for number in range(stored, size)
            ]
            connection.execute(insert(jobs), rows)
        stored, times = size, []
        for query in ("", "status=succeeded&kind=placement", "status=failed", "kind=changeover"):
            samples = [service.client.get(f"/v1/jobs?{query}").raise_for_status().elapsed for _ in range(30)]
            times.append(statistics.median(sample.total_seconds() for sample in samples))
        show(form, f"a list page at {size:,} jobs, the slowest of four filters", f"{max(times) * 1000:.1f} ms")
    store.database.close()


def queue_seconds(form: str, workers: int, count: int, iterations: int) -> float:
    """The jobs are paced by iterations, so that a worker which gets less processor time is slower."""
    with installation(form, workers=workers) as (service, _, _):
        service.start()
        problem = placement()
        for job_id in [service.submit(problem, time_limit=5) for _ in range(workers)]:
            service.ended(job_id, seconds=900)
        time.sleep(5)  # for the workers to finish preloading
        ids = [service.submit(problem, time_limit=600, iterations=iterations) for _ in range(count)]
        ended = [service.ended(job_id, seconds=900) for job_id in ids]
    return max(moment(job, "finished_at") for job in ended) - moment(ended[0], "created_at")


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--seconds", type=float, default=20, help="of each run of status reads")
    flags.add_argument("--stored", type=int, default=100_000, help="jobs in the list")
    flags.add_argument("--queue", type=int, default=20, help="jobs for one worker, and then for two")
    flags.add_argument("--iterations", type=int, default=2_000_000, help="of each of those jobs")
    given = flags.parse_args()
    for form in given.forms:
        with installation(form, workers=1) as (service, _, _):
            service.start()
            service.ended(service.submit(placement(), time_limit=0.1), seconds=900)
            time.sleep(5)
            pick_up(form, service)
            with solving(service) as job_id:
                asyncio.run(status_reads(form, service, job_id, given.seconds))
                paging(form, service, given.stored)
        one, two = (queue_seconds(form, workers, given.queue, given.iterations) for workers in (1, 2))
        show(
            form,
            f"{given.queue} jobs on two workers against one",
            f"{one / two:.2f} times ({one:.1f} s, {two:.1f} s)",
            "1.8",
        )


if __name__ == "__main__":
    main()
