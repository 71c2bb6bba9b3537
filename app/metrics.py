"""Metrics come from the database, so every API process gives the same and workers need no port."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product
from typing import get_args

from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString

from app.job import UNDER_WAY, FailureCode, Status
from app.queue.waker import Waker
from app.store import Store
from app.store.endings import DURATIONS, Tally
from planning.core.registry import KIND_NAMES

ENDINGS = [status for status in get_args(Status) if status not in UNDER_WAY]


class Metrics(Collector):
    def __init__(self, store: Store, waker: Waker) -> None:
        self._store, self._waker = store, waker

    def collect(self) -> Iterator[Metric]:
        queue, tallies = self._store.jobs.queue_state(), self._store.endings.tallies()
        yield GaugeMetricFamily("reelplan_jobs_queued", "Jobs that wait for a worker.", queue.queued)
        yield GaugeMetricFamily("reelplan_jobs_running", "Jobs that are being solved.", queue.running)
        yield GaugeMetricFamily("reelplan_queue_wait_seconds", "The age of the oldest queued job.", queue.longest_wait)
        yield GaugeMetricFamily("reelplan_broker_up", "0 while the broker is unreachable.", int(self._waker.reachable))
        yield _counter("reelplan_jobs_ended", "Jobs that have ended.", "status", ENDINGS, tallies)
        failed = [tally for tally in tallies if tally.code]
        yield _counter("reelplan_jobs_failed", "Failed jobs, by error code.", "code", get_args(FailureCode), failed)
        yield _solve_times([tally for tally in tallies if tally.status == "succeeded"])


def _counter(name: str, meaning: str, label: str, values: Sequence[str], tallies: list[Tally]) -> Metric:
    """Every series is there from the start, or Prometheus would miss its first increase."""
    counts = Counter(dict.fromkeys(product(KIND_NAMES, values), 0))
    for tally in tallies:
        counts[tally.kind, getattr(tally, label)] += tally.jobs
    family = CounterMetricFamily(name, meaning, labels=["kind", label])
    for labels, count in sorted(counts.items()):
        family.add_metric(labels, count)
    return family


def _solve_times(tallies: list[Tally]) -> Metric:
    family = HistogramMetricFamily("reelplan_solve_seconds", "From a job's start to its success.", labels=["kind"])
    for kind in sorted(KIND_NAMES):
        own = [tally for tally in tallies if tally.kind == kind]
        buckets = [(floatToGoString(limit), sum(t.jobs for t in own if t.within <= limit)) for limit in DURATIONS]  # type: ignore[no-untyped-call]
        family.add_metric([kind], buckets, sum(tally.seconds for tally in own))
    return family
