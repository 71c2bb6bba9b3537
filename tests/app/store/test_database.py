"""The store on servers that are not set up as ours are."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from datetime import UTC, datetime, timedelta

import psycopg
import pytest

from app.errors import Conflict, Stale, Unavailable
from app.settings import Settings
from app.store import Store
from app.store import migrate as migrations
from app.store.attempts import Plan
from app.store.endings import Ending
from app.store.library import Condition, part_entry
from app.store.migrate import migrate
from benchmarks.service.servers import Postgres, until
from planning import Part
from planning.core.check import check_job
from planning.core.errors import InvalidInput
from tests.harness.scripted import PROBLEM
from tests.harness.servers import pgbouncer

NAME = "10 kΩ 电阻"
ODD_DEFAULTS = {
    "DateStyle": "German",
    "TimeZone": "<+0330>-03:30",
    "client_encoding": "LATIN1",
    "extra_float_digits": "-3",
    "bytea_output": "escape",
    "default_transaction_isolation": "repeatable read",
}


@pytest.fixture
def connect():
    with ExitStack() as stack:

        def open_store(url):
            store = Store(Settings(database_url=url))
            stack.callback(store.database.close)
            return store

        yield open_store


def run(url, statement):
    with psycopg.connect(url, autocommit=True) as connection:
        cursor = connection.execute(statement)
        return cursor.fetchall() if cursor.description else None


def with_defaults(url, **defaults):
    for name, value in defaults.items():
        run(url, f"ALTER DATABASE {url.rpartition('/')[2]} SET {name} = '{value}'")
    return url


def assert_runs_a_job(store):
    store.database.check()
    attempt = store.attempts.claim(store.jobs.add(check_job(PROBLEM, {}), NAME).id)
    for _ in range(12):  # the driver would prepare a statement at its sixth use
        store.attempts.beat(attempt, 0.5)
    job = store.attempts.finish(attempt, Ending("succeeded", "finished"), Plan(1 / 3, b"\0\\\xff"))
    assert (job.name, job.progress.objective) == (NAME, 1 / 3)
    assert abs(job.created_at - datetime.now(UTC)) < timedelta(minutes=5)


@pytest.mark.parametrize("encoding", ["UTF8", "SQL_ASCII"])
def test_the_servers_defaults_change_nothing(postgres, connect, encoding):
    def create(number):
        with suppress(Stale):
            return store.library.put(part_entry(Part(id=NAME, layer=number)), Condition(none_match="*"))

    store = connect(with_defaults(postgres.new_database(encoding), **ODD_DEFAULTS))
    migrate(store.database)
    assert_runs_a_job(store)
    with ThreadPoolExecutor(6) as pool:
        assert sum(map(bool, pool.map(create, range(6)))) == 1


def test_it_works_behind_pgbouncer_and_leaves_no_timeout_to_others(postgres, connect):
    with pgbouncer(postgres) as port:
        url = with_defaults(postgres.new_database(), DateStyle="German").replace(f":{postgres.port}/", f":{port}/")
        stores = [connect(url) for _ in range(4)]
        migrate(stores[0].database)
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(assert_runs_a_job, stores * 3))
        assert {run(url, "SHOW idle_in_transaction_session_timeout")[0][0] for _ in range(4)} == {"0"}


def test_a_new_database_that_cannot_hold_all_text_is_refused(postgres, connect):
    store = connect(postgres.new_database("LATIN1"))
    with pytest.raises(Conflict, match="LATIN1"):
        migrate(store.database)
    with pytest.raises(Unavailable, match="LATIN1"):
        store.database.check()


def test_such_a_database_that_is_in_use_refuses_only_the_text(postgres, connect, monkeypatch):
    store = connect(postgres.new_database("LATIN1"))
    with monkeypatch.context() as earlier_release:
        earlier_release.setattr(migrations, "unfit_for_tables", lambda _: None)
        migrate(store.database)
    migrate(store.database)
    store.database.check()
    assert store.library.put(part_entry(Part(id="10µF")))
    with pytest.raises(InvalidInput, match="not in UTF-8"):
        store.library.put(part_entry(Part(id=NAME)))


def test_a_database_that_takes_no_writes_is_not_ready(postgres, connect, tmp_path):
    url, file = postgres.new_database(), f"sqlite:///{tmp_path}/plans"
    for each in (url, file):
        migrate(connect(each).database)
    reader = f"reader_{url[-8:]}"
    run(url, f"CREATE ROLE {reader} LOGIN; GRANT SELECT ON ALL TABLES IN SCHEMA public TO {reader}")
    with pytest.raises(Unavailable, match="lacks a right"):
        connect(url.replace("reelplan@", f"{reader}@")).database.check()
    for each in (
        with_defaults(url, default_transaction_read_only="on"),
        file.replace("///", "///file:") + "?mode=ro&uri=true",
    ):
        with pytest.raises(Unavailable, match="read-only"):
            connect(each).database.check()
        with pytest.raises(Unavailable, match="read-only"):
            connect(each).library.put(part_entry(Part(id="R")))


def test_of_several_hosts_the_primary_is_used_and_followed(postgres, connect):
    with closing(Postgres()) as primary:
        url = primary.new_database()
        migrate(connect(url).database)
        with closing(Postgres(standby_of=primary)) as standby:
            store = connect(url.replace("@", f"@127.0.0.1:{standby.port},"))
            assert_runs_a_job(store)
            copy = connect(url.replace(f":{primary.port}/", f":{standby.port}/"))
            until(lambda: copy.endings.tallies())
            primary.stop()
            with pytest.raises(Unavailable):
                store.database.check()
            standby.promote()
            assert_runs_a_job(store)
            assert sum(tally.jobs for tally in store.endings.tallies()) == 2
