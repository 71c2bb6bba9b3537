"""Programs that some tests need. Where one is missing they skip and say why, except in CI, where they fail."""

import os
import shutil

import pytest

from benchmarks.service.servers import postgres_programs


def need(found, what):
    if not found:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"{what} is not installed")
    return found


def postgres():
    return need(postgres_programs(), "PostgreSQL's server (initdb)")


def redis():
    return need(shutil.which("redis-server"), "redis-server")


def pgbouncer():
    return need(shutil.which("pgbouncer") or shutil.which("pgbouncer", path="/usr/sbin"), "PgBouncer")


def openssl():
    return need(shutil.which("openssl"), "openssl")


def chromium():
    names = ("chromium", "chromium-browser", "google-chrome")
    return need(next(filter(None, map(shutil.which, names)), None), "Chromium")
