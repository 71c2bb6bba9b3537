"""Brings a database up to date, and stocks a new one."""

from importlib.resources import files
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.script import ScriptDirectory

from app.errors import Conflict
from app.store.database import Database, revision_of, unfit_for_tables
from app.store.ready import add_ready


def alembic_config() -> Config:
    config = Config()
    config.set_main_option("script_location", str(files("migrations")).replace("%", "%%"))
    return config


def migrate(database: Database) -> None:
    """All in one transaction, under a lock: several processes may start at once, and any may be killed."""
    url, config = database.engine.url, alembic_config()
    if url.get_backend_name() == "sqlite" and url.database:
        Path(url.database).parent.mkdir(parents=True, exist_ok=True)
    with database.write("migrate") as connection:
        if unfit := unfit_for_tables(connection):
            raise Conflict(unfit)
        revision = revision_of(connection)
        if revision not in {None, *(step.revision for step in ScriptDirectory.from_config(config).walk_revisions())}:
            raise Conflict(f"the database is at revision {revision}, from a later release; upgrade Reelplan")
        config.attributes["connection"] = connection
        command.upgrade(config, "head")
        add_ready(connection, revision)
