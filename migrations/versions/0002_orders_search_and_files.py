"""Searches, open orders, imported files, and jobs' metadata, priority and parent."""

import json
import unicodedata
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

Name = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    _library()
    _index_library()
    _jobs()


def _library() -> None:
    op.add_column("resources", sa.Column("search", sa.Text))
    op.add_column("resources", sa.Column("is_open", sa.Boolean))
    op.add_column("resources", sa.Column("is_guessed", sa.Boolean, nullable=False, server_default=sa.false()))
    op.create_table(
        "files",
        sa.Column("resource", sa.Text, primary_key=True),
        sa.Column("id", Name, primary_key=True),
        sa.Column("content", sa.LargeBinary, nullable=False),
        sa.ForeignKeyConstraint(["resource", "id"], ["resources.resource", "resources.id"], ondelete="CASCADE"),
    )


def _index_library() -> None:
    """Bodies and ETags stay as they are. Boards come a few at a time, since one can take megabytes."""
    connection = op.get_bind()
    read = sa.text(
        "SELECT id, body, summary FROM resources WHERE resource = :resource AND id > :after ORDER BY id LIMIT :limit"
    )
    write = sa.text("UPDATE resources SET search = :search, summary = :summary WHERE resource = :resource AND id = :id")
    for resource, limit in {"parts": 2000, "boards": 10, "machines": 100, "lines": 100}.items():
        after = ""
        while rows := connection.execute(read, {"resource": resource, "after": after, "limit": limit}).all():
            connection.execute(write, [{"resource": resource, **_indexed(*row)} for row in rows])
            after = rows[-1].id


def _indexed(id: str, body: str, summary: str | None) -> dict[str, Any]:
    stored = json.loads(body)
    words = " ".join(filter(None, (id, stored.get("value"), stored.get("package"))))
    if summary is not None:
        sides = [placement["side"] for placement in stored["placements"] if placement["fit"]]
        fitted = {"bottom": sides.count("bottom"), "top": sides.count("top")}
        summary = json.dumps(json.loads(summary) | {"station_times": {}, "process": None, "fitted": fitted})
    return {"id": id, "search": unicodedata.normalize("NFKC", words).casefold().replace("μ", "u"), "summary": summary}


def _jobs() -> None:
    op.add_column("jobs", sa.Column("metadata", sa.JSON))
    op.add_column("jobs", sa.Column("priority", sa.Integer, nullable=False, server_default="0"))
    op.add_column("jobs", sa.Column("parent", sa.Text))
    op.add_column("jobs", sa.Column("compiling", sa.Double))
    op.create_index("jobs_by_parent", "jobs", ["parent", "number"])
    op.create_index("jobs_by_creation", "jobs", ["created_at"])
    op.create_table(
        "job_files",
        sa.Column("job_id", sa.Text, sa.ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
        sa.Column("resource", sa.Text, primary_key=True),
        sa.Column("id", Name, primary_key=True),
        sa.Column("content", sa.LargeBinary, nullable=False),
    )
