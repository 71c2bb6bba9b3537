"""Connections and transactions, and what differs between PostgreSQL and SQLite."""

import logging
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import (
    URL,
    Connection,
    Engine,
    Table,
    create_engine,
    delete,
    event,
    exc,
    false,
    func,
    inspect,
    select,
    text,
)
from sqlalchemy.dialects import postgresql, sqlite

from app.errors import Unavailable, invalid
from app.store.tables import REVISION, notices

log = logging.getLogger(__name__)

OLDEST_SQLITE = (3, 35)
"""The first with RETURNING."""
NOT_MIGRATED = "the database's tables do not match this release; run `reelplan migrate`"
READ_ONLY = "the database is read-only"

_READ_ONLY_TRANSACTION, _IDLE_TOO_LONG, _UNTRANSLATABLE = "25006", "25P03", "22P05"
_CAUSES = {
    "42P01": NOT_MIGRATED,  # no such table
    "42703": NOT_MIGRATED,  # no such column
    "42501": "the database's user lacks a right that the service needs; the log says which",
    _READ_ONLY_TRANSACTION: READ_ONLY,
    "SQLITE_READONLY": READ_ONLY,
    "SQLITE_READONLY_DIRECTORY": "the database's folder is read-only",
}


class Database:
    def __init__(self, url: URL) -> None:
        self._is_sqlite = url.get_backend_name() == "sqlite"
        self.engine = _sqlite(url) if self._is_sqlite else _postgresql(url)
        self._trouble: str | None = None

    @contextmanager
    def read(self) -> Iterator[Connection]:
        with self._outages(), self.engine.connect() as connection:
            yield connection

    @contextmanager
    def write(self, lock: str | None = None) -> Iterator[Connection]:
        """A transaction. Those that name the same lock run one at a time; on SQLite all do."""
        with self._outages(), self.engine.begin() as connection:
            if self._is_sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                # A worker that is paused must not keep its job's row locked. Local, since a pooler shares sessions.
                connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = '15s'")
                if lock is not None:
                    connection.execute(select(func.pg_advisory_xact_lock(zlib.crc32(f"reelplan {lock}".encode()))))
            yield connection
        self._trouble = None

    def check(self, *, may_wait: bool = True) -> None:
        """Raises `Unavailable` with the cause. On SQLite, trying a write waits for any other to end."""
        with self.read() as connection:
            if revision_of(connection) != REVISION:
                raise Unavailable(unfit_for_tables(connection) or NOT_MIGRATED)
        if may_wait or not self._is_sqlite:
            with self.write() as connection:
                connection.execute(delete(notices).where(false()))

    def narrow_encoding(self) -> str | None:
        with self.read() as connection:
            return _narrow_encoding(connection)

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def _outages(self) -> Iterator[None]:
        try:
            yield
        except exc.TimeoutError as error:
            raise Unavailable("the database is busy; try again shortly") from error
        except exc.DBAPIError as error:
            state = str(getattr(error.orig, "sqlstate", None) or getattr(error.orig, "sqlite_errorname", None))
            if state == _UNTRANSLATABLE:
                raise invalid("", "the database is not in UTF-8, and cannot hold a character of this text") from error
            passing = isinstance(error, exc.OperationalError) or error.connection_invalidated or state == _IDLE_TOO_LONG
            if not (passing or state in _CAUSES):
                raise
            if state == _READ_ONLY_TRANSACTION:
                self.engine.dispose()  # after a failover, only a new connection finds the new primary
            cause = _CAUSES.get(state, "the database is unavailable; try again shortly")
            if cause != self._trouble:
                log.warning("the database is unavailable: %s", error.orig)
            self._trouble = cause
            raise Unavailable(cause) from error


def outdated_sqlite(url: URL) -> str | None:
    if url.get_backend_name() != "sqlite" or sqlite3.sqlite_version_info >= OLDEST_SQLITE:
        return None
    found, needed = (".".join(map(str, version)) for version in (sqlite3.sqlite_version_info, OLDEST_SQLITE))
    return f"this Python has SQLite {found}, and {needed} or later is needed; use a newer Python, or PostgreSQL"


def unfit_for_tables(connection: Connection) -> str | None:
    """Why a new database must not be used. One that is in use already stays so."""
    if (encoding := _narrow_encoding(connection)) and revision_of(connection) is None:
        return f"the database's encoding is {encoding}, which cannot hold every part number; create it with UTF8"
    return None


def _narrow_encoding(connection: Connection) -> str | None:
    """SQL_ASCII converts nothing, so it keeps our UTF-8 as it is."""
    encoding = "UTF8" if connection.dialect.name == "sqlite" else connection.scalar(text("SHOW server_encoding"))
    return None if encoding in ("UTF8", "SQL_ASCII") else encoding


def revision_of(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    return connection.scalar(text("SELECT version_num FROM alembic_version"))  # type: ignore[no-any-return]


def now(connection: Connection) -> datetime:
    """The database's clock, so that hosts which disagree on the time do not take each other for stalled."""
    if connection.dialect.name == "sqlite":
        return datetime.now(UTC)
    moment: datetime = connection.execute(select(func.clock_timestamp())).scalar_one()
    return moment.astimezone(UTC)


def upsert(connection: Connection, table: Table) -> postgresql.Insert | sqlite.Insert:
    """An insert that has `on_conflict_do_update`."""
    return sqlite.insert(table) if connection.dialect.name == "sqlite" else postgresql.insert(table)


def _sqlite(url: URL) -> Engine:
    # With no isolation level the driver begins no transactions of its own, and `write` can take the lock at once.
    arguments = {"timeout": 30, "isolation_level": None}
    engine = create_engine(url, connect_args=arguments, pool_size=10, max_overflow=50, hide_parameters=True)

    @event.listens_for(engine, "connect")
    def prepare(connection: Any, _: object) -> None:
        connection.executescript("PRAGMA journal_mode = WAL; PRAGMA foreign_keys = ON")

    return engine


def _postgresql(url: URL) -> Engine:
    patience = {"connect_timeout": 3, "tcp_user_timeout": 10_000, "keepalives_idle": 5, "keepalives_interval": 2}
    # No prepared statements: behind a pooler, the next transaction may run in a session that lacks them.
    fixed = {"client_encoding": "UTF8", "prepare_threshold": None}
    engine = create_engine(
        url,
        connect_args={name: value for name, value in patience.items() if name not in url.query} | fixed,
        isolation_level="READ COMMITTED",  # or a transaction that has waited for a lock would read the past
        pool_size=10,
        max_overflow=0,
        pool_timeout=10,
        pool_pre_ping=True,
        pool_use_lifo=True,
        hide_parameters=True,
    )

    @event.listens_for(engine, "connect")
    def prepare(connection: Any, _: object) -> None:
        # The driver reads times only in this style. PgBouncer carries the first two from session to session.
        connection.execute("SET DateStyle = ISO; SET TimeZone = 'UTC'; SET extra_float_digits = 3")
        connection.commit()

    return engine
