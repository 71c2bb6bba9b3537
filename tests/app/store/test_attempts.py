from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import pytest
from sqlalchemy import update

from app.errors import QueueFull
from app.queue.sweeper import Sweeper
from app.store.attempts import Plan, Superseded
from app.store.endings import Ending
from app.store.packing import pack
from app.store.tables import jobs
from planning.core.check import check_job
from tests.harness.scripted import PROBLEM, plan

DONE = Ending("succeeded", "finished")


def add(store):
    return store.jobs.add(check_job(PROBLEM, {}), None).id


def saved(objective):
    return Plan(objective, pack(plan(objective)))


def age(store, column, **ago):
    with store.database.write() as connection:
        connection.execute(
            update(jobs).where(column.is_not(None)).values({column: datetime.now(UTC) - timedelta(**ago)})
        )


def test_racing_workers_take_each_job_once(store):
    ids = [add(store) for _ in range(8)]
    with ThreadPoolExecutor(8) as pool:
        assert sorted(each.job_id for each in pool.map(lambda _: store.attempts.reserve(), ids)) == sorted(ids)
        assert len(list(filter(None, pool.map(store.attempts.claim, ids[:1] * 8)))) == 1


def test_a_reservation_keeps_others_off_until_it_lapses(store):
    first, second = add(store), add(store)
    assert store.attempts.reserve().job_id == first
    assert store.attempts.waiting(10) == [second]
    age(store, jobs.c.heartbeat_at, minutes=1)
    assert store.attempts.waiting(10) == [first, second]


def test_a_superseded_attempt_can_write_nothing(store):
    old = store.attempts.claim(add(store))
    store.attempts.beat(old, 0.5, saved(7))
    assert store.attempts.release_stalled() is None
    age(store, jobs.c.heartbeat_at, minutes=1)
    assert store.attempts.release_stalled().status == "queued"
    new = store.attempts.claim(old.job_id)
    assert (new.number, new.resume, new.spent) == (2, saved(7).result, 5)

    before = store.jobs.get(old.job_id), store.jobs.result(old.job_id)
    for write, argument in [
        (store.attempts.beat, [0.9]),
        (store.attempts.finish, [DONE]),
        (store.attempts.hand_back, []),
    ]:
        with pytest.raises(Superseded):
            write(old, *argument, saved(1))
    assert (store.jobs.get(old.job_id), store.jobs.result(old.job_id)) == before

    store.attempts.finish(new, DONE)
    with pytest.raises(Superseded):
        store.attempts.finish(new, DONE)
    assert [tally.jobs for tally in store.endings.tallies()] == [1]


def test_only_lost_attempts_count_against_a_job(store):
    job_id = add(store)
    losses = [False, False, False, True, True, True]
    statuses = [store.attempts.hand_back(store.attempts.claim(job_id), lost=lost).status for lost in losses]
    assert statuses == ["queued"] * 5 + ["failed"]


@pytest.mark.parametrize(("best", "status"), [(None, "cancelled"), (saved(3), "succeeded")], ids=["no plan", "plan"])
def test_a_stop_holds_when_the_worker_is_lost(store, best, status):
    attempt = store.attempts.claim(add(store))
    store.jobs.stop(attempt.job_id)
    assert store.attempts.beat(attempt, 0.1, best)
    age(store, jobs.c.heartbeat_at, minutes=1)
    assert store.attempts.release_stalled().status == status


def test_the_queue_has_a_limit(store):
    ids = [add(store) for _ in range(20)]
    with pytest.raises(QueueFull, match="20 jobs"):
        add(store)
    store.jobs.stop(ids[0])
    add(store)


def test_the_sweeper_reminds_workers_and_removes_old_jobs(store):
    old, recent, queued, reminders = add(store), add(store), add(store), []
    store.jobs.stop(old)
    age(store, jobs.c.finished_at, days=31)
    store.jobs.stop(recent)
    sweeper = Sweeper(store, SimpleNamespace(remind=reminders.append))
    sweeper.sweep()
    assert store.jobs.find([old, recent, queued]).keys() == {old, recent, queued}
    store.settings.retention_days = 30
    sweeper.sweep()
    assert store.jobs.find([old, recent, queued]).keys() == {recent, queued}
    assert reminders == [[queued], [queued]]


def test_a_sweeper_just_back_in_touch_gives_workers_time(store):
    attempt = store.attempts.claim(add(store))
    age(store, jobs.c.heartbeat_at, hours=1)
    sweeper = Sweeper(store, SimpleNamespace(remind=list))
    store.settings.stall_after = 3600
    sweeper.sweep()
    assert store.jobs.get(attempt.job_id).status == "running"
    store.settings.stall_after = 0
    sweeper.sweep()
    assert store.jobs.get(attempt.job_id).status == "queued"
