import json
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

import pytest
from alembic import command
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import DateTime, MetaData, text

from app.errors import Conflict, Unavailable
from app.handlers.library import patch, put
from app.settings import Settings
from app.store import Store
from app.store.condition import ALWAYS
from app.store.jobs import JobFilter
from app.store.library import Filter
from app.store.migrate import alembic_config, migrate
from app.store.ready import OFFERED
from app.store.tables import REVISION, metadata
from planning.factory.ready import ready_lines
from tests.harness.fixtures import machine


def test_the_migrations_equal_the_models(store):
    with store.database.read() as connection:
        context = MigrationContext.configure(connection, opts={"compare_type": True, "compare_server_default": True})
        assert compare_metadata(context, metadata) == []
    assert ScriptDirectory.from_config(alembic_config()).get_heads() == [REVISION]


def test_a_ready_line_that_was_removed_stays_removed(store):
    store.library.remove("lines", "prototype-line")
    migrate(store.database)
    assert store.library.find("lines", ["prototype-line", "volume-line"]).keys() == {"volume-line"}


def test_a_later_releases_database_is_left_alone(store):
    with store.database.write() as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(Conflict, match="later release"):
        migrate(store.database)
    with pytest.raises(Unavailable):
        store.database.check()


def test_an_empty_database_asks_to_be_migrated(postgres):
    store = Store(Settings(database_url=postgres.new_database()))
    for call in (store.database.check, store.jobs.queue_state):
        with pytest.raises(Unavailable, match="reelplan migrate"):
            call()
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(migrate, [store.database] * 3))
    store.database.check()
    store.database.close()


def first_release(store):
    """Puts the store back to the first release's tables and rows, and gives its stored objects."""
    tables, config = MetaData(), alembic_config()
    kept = Path(__file__).parents[1] / "releases/0.1.0/reelplan.sqlite"
    with store.database.write() as connection, closing(sqlite3.connect(f"file:{kept}?immutable=1", uri=True)) as old:
        metadata.drop_all(connection)
        connection.execute(text("DROP TABLE alembic_version"))
        config.attributes["connection"] = connection
        command.upgrade(config, "0001")
        tables.reflect(connection)
        for name in ("resources", "uses", "jobs", "inputs", "results"):
            table = tables.tables[name]
            for row in old.execute(f"SELECT * FROM {name}"):
                values = {
                    column.name: datetime.fromisoformat(value).replace(tzinfo=UTC)
                    if isinstance(column.type, DateTime) and value
                    else value
                    for column, value in zip(table.columns, row, strict=True)
                }
                connection.execute(table.insert().values(values))
        return old.execute("SELECT resource, id, body, etag FROM resources").fetchall()


def test_the_first_releases_database_comes_through_whole_and_can_be_searched(store):
    before = first_release(store)
    with store.database.write() as connection:
        connection.execute(text("DELETE FROM resources WHERE id = 'volume-line'"))
    migrate(store.database)
    for resource, id, body, etag in before:
        assert id == "volume-line" or store.library.get(resource, id) == (body, etag)
    lines = {name for name, _ in store.library.page("lines", "", 100)}
    assert lines == {line.id for line in ready_lines()} - {"volume-line"} | {"L1"}
    assert OFFERED["0001"] == {id for _, id, _, _ in before} - {"10µF", "card", "M1", "L1"}
    assert [name for name, _ in store.library.page("parts", "", 9, Filter("10UF", is_guessed=False))] == ["10µF"]
    [(_, summary)] = store.library.page("boards", "", 9, Filter("CAR"))
    assert json.loads(summary)["fitted"] == {"bottom": 0, "top": 2}
    jobs = [job for _, job in store.jobs.page(JobFilter(), None, 100)]
    assert [(job.priority, job.metadata, job.parent) for job in jobs] == [(0, None, None)] * 10


def test_a_machine_stored_with_overlapping_feeders_opens_and_can_be_corrected(store):
    first_release(store)
    feeders = [{"bank": "front", "slot": 1, "part": part, "locked": False} for part in "ab"]
    with store.database.write() as connection:
        body = {"body": json.dumps(machine(loaded=feeders))}
        connection.execute(text("UPDATE resources SET body = :body WHERE id = 'M1'"), body)
    migrate(store.database)
    assert json.loads(store.library.get("machines", "M1").body)["loaded"] == feeders
    put(store, "lines", "L2", b'{"machines": ["M1"]}', ALWAYS)
    corrected = patch(store, "machines", "M1", json.dumps({"loaded": feeders[:1]}).encode(), ALWAYS)
    assert json.loads(corrected.body)["loaded"] == feeders[:1]
