"""Stocks a database with the ready machines and lines."""

from sqlalchemy import Connection

from app.store.entries import line_entry, machine_entry
from app.store.library import Change
from planning.factory.ready import ready_lines, ready_machines

OFFERED = {
    "0001": {
        *("desktop-2", "beam-6", "revolver-12", "chip-shooter-12"),
        *("prototype-line", "flexible-line", "volume-line"),
    }
}
"""The ids that a database at an earlier revision has had. Its users may have removed them, so they do not return."""


def add_ready(connection: Connection, revision: str | None) -> None:
    """For a database that has just been migrated from `revision`. Nothing is overwritten."""
    if revision is not None and revision not in OFFERED:
        return
    machines, change = ready_machines(), Change(connection)
    lines = [line_entry(line, [m.id for m in line.machines if m in machines]) for line in ready_lines()]
    new = [
        entry for entry in (*map(machine_entry, machines), *lines) if entry.id not in OFFERED.get(revision or "", ())
    ]
    change.put([entry for entry in new if not change.check(entry.resource, [entry.id])])
