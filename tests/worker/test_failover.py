"""Redis changes its role, and the same worker goes on being woken."""

from contextlib import closing

from redis import Redis as Client

from app.queue.broker import QUEUE
from benchmarks.service.servers import Redis, free_port, until
from tests.harness import needs
from tests.harness.scripted import COMMAND, PROBLEM, Script
from tests.harness.servers import pgbouncer, sentinel

PASSWORD = "12/34@hidden"


def assert_runs_a_job(service):
    job = service.ended(service.submit(PROBLEM, seed=Script.AT_ONCE))
    assert (job["status"], job["attempts"], service.workers[0].poll()) == ("succeeded", 1, None)


def assert_is_woken_through(service, server, password=None):
    """A job alone would not show it, since an idle worker also looks into the database."""
    with closing(Client("127.0.0.1", server.port, password=password)) as broker:
        until(lambda: service.get("/readyz")["status"] == "ok")
        until(lambda: any(connection["cmd"] == "brpop" for connection in broker.client_list()))
        broker.config_resetstat()
        assert_runs_a_job(service)
        until(lambda: "cmdstat_lpush" in broker.info("commandstats") and broker.llen(QUEUE) == 0)


def test_a_worker_outlasts_the_demotion_of_its_redis(start_service, production, redis):
    service = start_service(**production)
    assert_is_woken_through(service, redis)
    with closing(Client.from_url(redis.url)) as broker, closing(Redis()) as master:
        broker.replicaof("127.0.0.1", master.port)
        until(lambda: service.get("/readyz")["status"] == "degraded")
        assert_runs_a_job(service)
        broker.replicaof("no", "one")
    assert_is_woken_through(service, redis)


def test_sentinel_leads_to_the_new_master_with_pgbouncer_before_the_database(start_service, postgres):
    needs.redis()
    secured = ("--requirepass", PASSWORD, "--masterauth", PASSWORD, "--repl-diskless-sync-delay", "0")
    with (
        closing(Redis(*secured)) as master,
        closing(Redis(*secured, "--replicaof", "127.0.0.1", str(master.port))) as replica,
        pgbouncer(postgres) as pooler_port,
    ):
        with closing(Client("127.0.0.1", replica.port, password=PASSWORD)) as client:
            until(lambda: client.info("replication")["master_link_status"] == "up")
        with sentinel(master, PASSWORD, "watch") as port:
            sentinels = f"127.0.0.1:{free_port()},127.0.0.1:{port}"  # the first is down
            service = start_service(
                command=COMMAND,
                database_url=postgres.new_database().replace(f":{postgres.port}/", f":{pooler_port}/"),
                broker_url=f"sentinel://:{PASSWORD}@{sentinels}/0?master_name=planning&sentinel_password=watch",
            )
            assert_is_woken_through(service, master, PASSWORD)
            with closing(Client("127.0.0.1", port, password="watch")) as client:
                client.execute_command("SENTINEL", "FAILOVER", "planning")
            assert_runs_a_job(service)
            assert_is_woken_through(service, replica, PASSWORD)
    assert "hidden" not in service.log.read_text()
