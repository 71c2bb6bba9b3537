"""The schema. A change here needs a migration.

Documents are kept as JSON text, not JSONB, which reorders keys; problems and results are also compressed.
"""

from datetime import UTC, datetime

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    DateTime,
    Dialect,
    Double,
    ForeignKey,
    ForeignKeyConstraint,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    TypeDecorator,
    false,
)

REVISION = "0002"
"""The migration that these tables match."""


class Moment(TypeDecorator[datetime]):
    """A time in UTC. SQLite keeps no zone, and PostgreSQL answers in the session's."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and (value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC))


Name = Text().with_variant(Text(collation="C"), "postgresql")  # the same order on every database
Serial = BigInteger().with_variant(Integer(), "sqlite")

metadata = MetaData()

resources = Table(
    "resources",
    metadata,
    Column("resource", Text, primary_key=True),
    Column("id", Name, primary_key=True),
    Column("etag", Text, nullable=False),
    Column("summary", Text),  # what a list shows, where that is not the whole body
    Column("body", Text, nullable=False),
    Column("search", Text),  # the words that find it
    Column("is_open", Boolean),  # an order with work left
    Column("is_guessed", Boolean, nullable=False, server_default=false()),  # a part that an import was unsure of
)

# What a machine or a board was imported from.
files = Table(
    "files",
    metadata,
    Column("resource", Text, primary_key=True),
    Column("id", Name, primary_key=True),
    Column("content", LargeBinary, nullable=False),
    ForeignKeyConstraint(["resource", "id"], [resources.c.resource, resources.c.id], ondelete="CASCADE"),
)

uses = Table(
    "uses",
    metadata,
    Column("resource", Text, primary_key=True),
    Column("id", Name, primary_key=True),
    Column("used_resource", Text, primary_key=True),
    Column("used_id", Name, primary_key=True),
    ForeignKeyConstraint(["resource", "id"], [resources.c.resource, resources.c.id], ondelete="CASCADE"),
    Index("uses_by_used", "used_resource", "used_id"),
)

jobs = Table(
    "jobs",
    metadata,
    Column("number", Serial, primary_key=True),
    Column("id", Text, nullable=False),
    Column("name", Text),
    Column("kind", Text, nullable=False),
    Column("method", Text, nullable=False),
    Column("unit", Text, nullable=False),
    Column("time_limit", Double, nullable=False),
    Column("status", Text, nullable=False),
    Column("created_at", Moment, nullable=False),
    Column("started_at", Moment),
    Column("finished_at", Moment),
    Column("heartbeat_at", Moment),  # on a queued job: a worker is loading its kernels
    Column("attempts", Integer, nullable=False, default=0),
    Column("lost_attempts", Integer, nullable=False, default=0),
    Column("fraction", Double, nullable=False, default=0),
    Column("objective", Double),  # set exactly when a result is stored
    Column("stop_requested", Boolean, nullable=False, default=False),
    Column("stop_reason", Text),
    Column("error", JSON(none_as_null=True)),
    Column("idempotency_key", Text),
    Column("request_digest", Text),
    Column("metadata", JSON(none_as_null=True)),
    Column("priority", Integer, nullable=False, server_default="0"),
    Column("parent", Text),  # no foreign key: a replan outlives the job that it came from
    Column("compiling", Double),
    Index("jobs_by_id", "id", unique=True),
    Index("jobs_by_idempotency_key", "idempotency_key", unique=True),
    Index("jobs_by_status", "status", "number"),
    Index("jobs_by_kind", "kind", "number"),
    Index("jobs_by_status_and_kind", "status", "kind", "number"),
    Index("jobs_by_finish", "finished_at"),
    Index("jobs_by_parent", "parent", "number"),
    Index("jobs_by_creation", "created_at"),
)

# Apart from the job's row, which every heartbeat rewrites.
inputs = Table(
    "inputs",
    metadata,
    Column("job_id", Text, ForeignKey(jobs.c.id, ondelete="CASCADE"), primary_key=True),
    Column("problem", LargeBinary, nullable=False),
    Column("options", LargeBinary, nullable=False),
)

job_files = Table(
    "job_files",
    metadata,
    Column("job_id", Text, ForeignKey(jobs.c.id, ondelete="CASCADE"), primary_key=True),
    Column("resource", Text, primary_key=True),
    Column("id", Name, primary_key=True),
    Column("content", LargeBinary, nullable=False),
)

results = Table(
    "results",
    metadata,
    Column("job_id", Text, ForeignKey(jobs.c.id, ondelete="CASCADE"), primary_key=True),
    Column("result", LargeBinary, nullable=False),  # without its stop_reason, which is the job's
)

# Endings that the webhook has yet to deliver.
notices = Table(
    "notices",
    metadata,
    Column("job_id", Text, primary_key=True),
    Column("body", Text, nullable=False),
    Column("tries", Integer, nullable=False, default=0),
    Column("due_at", Moment, nullable=False),
    Index("notices_by_due", "due_at"),
)

# Counts of ended jobs, which outlive the jobs so that metrics never run backwards.
tallies = Table(
    "tallies",
    metadata,
    Column("kind", Text, primary_key=True),
    Column("status", Text, primary_key=True),
    Column("code", Text, primary_key=True),
    Column("within", Double, primary_key=True),  # the upper end of a range of durations, in seconds
    Column("jobs", BigInteger, nullable=False),
    Column("seconds", Double, nullable=False),
)
