import pytest
from kombu import Connection

from app.addresses import broker_of, database_of

PASSWORDS = ["plain", "a/b+c==", "123/abc", "p@ss", "a?b#c", "a;b,c:d", "@/", "µ[1]"]


@pytest.mark.parametrize("password", PASSWORDS)
def test_a_password_needs_no_encoding(password):
    database = database_of(f"postgresql://me:{password}@db:5433/plans?sslmode=require")
    assert (database.password, database.host, database.port, database.database) == (password, "db", 5433, "plans")
    assert database.query == {"sslmode": "require"}
    broker = Connection(broker_of(f"redis://:{password}@cache:6380/2").urls)
    assert (broker.password, broker.hostname, broker.port, broker.virtual_host) == (password, "cache", 6380, "2")


@pytest.mark.parametrize(
    ("url", "meant"),
    [
        ("postgres://me:a%2Fb@db/plans", "postgresql+psycopg://me:a%2Fb@db/plans"),
        ("postgresql+psycopg2://me@[::1]:5433/plans", "postgresql+psycopg://me@[::1]:5433/plans"),
        ("postgresql://me@server:secret@db/plans", "postgresql+psycopg://me%40server:secret@db/plans"),
        ("postgresql:///plans?host=/run/postgresql", "postgresql+psycopg:///plans?host=%2Frun%2Fpostgresql"),
        ("postgresql://me@/plans?host=a:1&host=b:2", "postgresql+psycopg://me@/plans?host=a%3A1&host=b%3A2"),
        ("sqlite+pysqlite:////data/plans.sqlite", "sqlite:////data/plans.sqlite"),
    ],
)
def test_the_usual_forms_of_a_database_are_read(url, meant):
    assert database_of(url).render_as_string(hide_password=False) == meant


def test_sentinels_are_listed_with_commas_or_as_celery_does():
    ours = broker_of("sentinel://:pw@a:1,b:2/3?master_name=m")
    assert ours == broker_of("sentinel://:pw@a:1/3;sentinel://:pw@b:2/3?master_name=m")
    assert (ours.urls, ours.transport_options["master_name"]) == (["sentinel://:pw@a:1/3", "sentinel://:pw@b:2/3"], "m")
