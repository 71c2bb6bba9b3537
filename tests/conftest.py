import os
from contextlib import ExitStack, closing

import pytest
from hypothesis import HealthCheck, settings

from benchmarks.service.deployment import Deployment
from benchmarks.service.servers import Postgres, Redis
from tests.harness import needs
from tests.harness.servers import self_signed

# Every kernel runs with bounds checks under test, here and in the servers that tests start.
os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")
for name in [name for name in os.environ if name.startswith("REELPLAN_")]:
    del os.environ[name]

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def postgres():
    needs.postgres()
    with closing(Postgres()) as server:
        yield server


@pytest.fixture
def redis():
    needs.redis()
    with closing(Redis()) as server:
        yield server


@pytest.fixture(scope="session")
def certificate(tmp_path_factory):
    return self_signed(tmp_path_factory.mktemp("certificate"))


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """An embedded service with the real solvers, which tests share. They keep to ids of their own."""
    with closing(Deployment(tmp_path_factory.mktemp("service"), preload=False)) as deployment:
        deployment.start()
        yield deployment


@pytest.fixture
def client(service):
    return service.client


@pytest.fixture
def start_service(tmp_path_factory):
    """Starts a service for one test, with settings such as `api_keys="k"`."""
    with ExitStack() as stack:

        def start(*flags, **options):
            deployment = Deployment(tmp_path_factory.mktemp("service"), **{"preload": False, **options})
            stack.callback(lambda: print(deployment.log.read_text()))  # shown when the test fails
            stack.enter_context(closing(deployment)).start(*flags)
            return deployment

        yield start
