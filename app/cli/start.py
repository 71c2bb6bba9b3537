"""What the service's commands do first. Whatever keeps them from starting ends in one plain message."""

import logging
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

import typer
from pydantic import ValidationError
from sqlalchemy.exc import DBAPIError

from app.errors import Refusal, Unavailable
from app.logs import configure_logs
from app.settings import Settings
from app.store import Store
from app.store.database import outdated_sqlite

log = logging.getLogger(__name__)


def fail(message: str) -> NoReturn:
    typer.echo(f"reelplan: {message}", err=True)
    raise typer.Exit(2)


def open_store(data_dir: Path | None = None) -> Store:
    try:
        settings = Settings() if data_dir is None else Settings(data_dir=data_dir)
    except ValidationError as error:
        found = error.errors()[0]
        setting = f"REELPLAN_{str(found['loc'][0]).upper()}: " if found["loc"] else ""
        fail(setting + found["msg"].removeprefix("Value error, "))
    if outdated := outdated_sqlite(settings.database):
        fail(outdated)
    configure_logs(settings)
    for warning in settings.warnings:
        log.warning(warning)
    return Store(settings)


def bring_up_to_date(store: Store) -> None:
    if _is_a_current_file(store):
        return  # and spare a warm start the loading of Alembic
    from app.store.migrate import migrate

    place = store.database.engine.url.set(query={}).render_as_string(hide_password=True)
    try:
        migrate(store.database)
        store.database.check()
    except (Refusal, DBAPIError, OSError) as error:
        cause = error.__cause__ or error
        fail(f"cannot migrate {place}: {getattr(cause, 'orig', cause)}")
    _warn_of_encoding(store)


def _is_a_current_file(store: Store) -> bool:
    url = store.database.engine.url
    if url.get_backend_name() == "sqlite":
        with suppress(Unavailable, DBAPIError, OSError):
            if Path(url.database or "").is_file():
                store.database.check()
                return True
    return False


def warn_unless_ready(store: Store) -> None:
    """Not fatal: the database may be starting, or being migrated, alongside us."""
    try:
        store.database.check()
        _warn_of_encoding(store)
    except Unavailable as error:
        log.warning("not ready: %s", error)


def _warn_of_encoding(store: Store) -> None:
    if encoding := store.database.narrow_encoding():
        log.warning("the database's encoding is %s; text beyond it is refused until you move to UTF8", encoding)


def troubles(store: Store) -> Iterator[str]:
    from app.queue.broker import broker_trouble

    try:
        store.database.check()
    except Unavailable as error:
        yield str(error)
    if store.settings.broker_url and (trouble := broker_trouble(store.settings)):
        yield f"the broker is unreachable: {trouble}"
