from contextlib import closing

import pytest

from app.queue.broker import broker_trouble
from app.settings import Settings
from benchmarks.service.servers import Redis, free_port
from tests.harness import needs
from tests.harness.servers import sentinel, tls_options


def trouble(url):
    return broker_trouble(Settings(database_url="postgresql://127.0.0.1/unused", broker_url=url))


@pytest.fixture(scope="module")
def tls_redis(certificate):
    needs.redis()
    with closing(Redis(*tls_options(certificate), "--requirepass", "a/b")) as server:
        yield server


@pytest.mark.parametrize(
    ("host", "query", "cause"),
    [
        ("127.0.0.1", "", "certificate verify failed"),
        ("127.0.0.1", "?ssl_ca_certs={}", None),
        ("localhost", "?ssl_ca_certs={}", "mismatch"),
        ("localhost", "?ssl_ca_certs={}&ssl_check_hostname=false", None),
        ("localhost", "?ssl_cert_reqs=none", None),
        ("localhost", "?ssl_cert_reqs=CERT_NONE", None),
    ],
)
def test_a_certificate_is_verified_unless_the_operator_opts_out(tls_redis, certificate, host, query, cause):
    found = trouble(f"rediss://:a/b@{host}:{tls_redis.port}/0{query.format(certificate[0])}")
    assert found is None if cause is None else cause in found


def test_sentinel_is_verified_too(tls_redis, certificate):
    with sentinel(tls_redis, "a/b", "watch", *tls_options(certificate)) as port:
        url = f"sentinel+tls://:a/b@127.0.0.1:{port}/0?master_name=planning&sentinel_password=watch"
        assert "certificate verify failed" in trouble(url)
        assert trouble(f"{url}&ssl_ca_certs={certificate[0]}") is None


def test_celerys_own_variables_are_ignored(redis, monkeypatch):
    for name in ("BROKER_URL", "BROKER_WRITE_URL", "RESULT_BACKEND"):
        monkeypatch.setenv(f"CELERY_{name}", f"redis://127.0.0.1:{free_port()}/0")
    monkeypatch.setenv("CELERY_CONFIG_MODULE", "another_program.settings")
    assert trouble(redis.url) is None
