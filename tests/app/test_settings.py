import base64
import sqlite3

import pytest
from typer.testing import CliRunner

from app.cli.commands import commands
from app.settings import Settings

DATABASE = {"database_url": "postgresql://127.0.0.1/plans"}


def refusal_of(**settings):
    env = {f"REELPLAN_{name.upper()}": value for name, value in settings.items()}
    ran = CliRunner().invoke(commands, ["check"], env=env, catch_exceptions=False)
    assert ran.exit_code == 2
    return ran.output


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"database_url": "postgresql://me:hidden/plans"}, "REELPLAN_DATABASE_URL: write it as"),
        ({"database_url": "mysql://me:hidden@db/plans"}, "PostgreSQL or SQLite"),
        ({"database_url": "sqlite:///:memory:"}, "needs a file"),
        ({**DATABASE, "broker_url": "redis://:hidden/0"}, "REELPLAN_BROKER_URL: write it as"),
        ({**DATABASE, "broker_url": "redis://:hidden@cache/jobs"}, "write it as"),
        ({**DATABASE, "broker_url": "redis://:hidden@cache:99999/0"}, "65535"),
        ({**DATABASE, "broker_url": "sentinel://:hidden@cache/0"}, "master_name"),
        ({**DATABASE, "broker_url": "rediss://:hidden@cache/0?ssl_cert_reqs=require"}, "ssl_cert_reqs"),
        ({"read_only_keys": "hidden"}, "name:key"),
        ({"read_only_keys": "wall:hidden", "api_keys": "hidden"}, "wall is also"),
        ({"cors_origins": "*"}, "needs keys"),
        ({"cors_origins": "https://mes.test/app"}, "without a path"),
        ({"root_path": "https://mes.test/planning"}, "REELPLAN_ROOT_PATH"),
    ],
)
def test_a_bad_setting_is_named_and_no_secret_shown(settings, words):
    message = refusal_of(**settings)
    assert (words in message, "hidden" in message) == (True, False)


def test_an_old_sqlite_is_refused_at_the_start(monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    assert "SQLite 3.34.1, and 3.35 or later" in refusal_of()


def test_an_origin_is_spelt_as_browsers_spell_it():
    origins = Settings(cors_origins="HTTPS://Mes.test:443/, http://[::1]:3000").cors_origins
    assert origins == ["https://mes.test", "http://[::1]:3000"]


def test_a_key_with_a_colon_stays_whole():
    assert [(key.name, key.secret.get_secret_value()) for key in Settings(api_keys="a:b").keys] == [("key-1", "a:b")]


@pytest.mark.parametrize(("length", "warnings"), [(1, 1), (23, 1), (24, 0)])
def test_a_short_webhook_secret_gets_a_warning(length, warnings):
    assert len(Settings(webhook_secret="whsec_" + base64.b64encode(b"x" * length).decode()).warnings) == warnings
