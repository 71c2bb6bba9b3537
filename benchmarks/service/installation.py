"""What the service's benchmarks share: a deployment of either form, a problem, and how figures are printed."""

import argparse
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.cases.placement import case
from benchmarks.service.deployment import Deployment, Json
from benchmarks.service.servers import Postgres, Redis

FORMS = ("embedded", "production")


class Installation(NamedTuple):
    service: Deployment
    postgres: Postgres | None
    redis: Redis | None


@contextmanager
def installation(form: str, **settings: Any) -> Iterator[Installation]:
    """The service is not started yet."""
    with ExitStack() as stack:
        postgres = redis = None
        if form == "production":
            postgres, redis = stack.enter_context(closing(Postgres())), stack.enter_context(closing(Redis()))
            settings |= {"database_url": postgres.new_database(), "broker_url": redis.url}
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="reelplan-")))
        yield Installation(stack.enter_context(closing(Deployment(folder, **settings))), postgres, redis)


def parser(description: str | None) -> argparse.ArgumentParser:
    flags = argparse.ArgumentParser(description=description)
    flags.add_argument("--forms", nargs="+", choices=FORMS, default=FORMS)
    return flags


def placement(placements: int = 150) -> Json:
    return dict(case("beam-6", placements, 25)["problem"])


def moment(job: Json, field: str) -> float:
    return datetime.fromisoformat(job[field]).timestamp()


def show(form: str, what: str, figure: str, target: str = "") -> None:
    print(f"{form:<11} {what:<58} {figure}" + (f"  (target: {target})" if target else ""), flush=True)
