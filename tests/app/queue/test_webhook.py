import asyncio
import base64
import ssl
import time
from contextlib import closing, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest
from standardwebhooks import Webhook, WebhookVerificationError

from app.queue import webhook
from app.settings import Settings
from app.store import Store
from app.store.migrate import migrate
from benchmarks.service.servers import until
from planning.core.check import check_job
from tests.harness.fixtures import form_settings, paths
from tests.harness.scripted import PROBLEM, Script

SECRET = "whsec_" + base64.b64encode(b"a secret for this test only").decode()


class Receiver(BaseHTTPRequestHandler):
    def do_POST(self):
        status = self.server.status
        self.server.calls.append((status, self.rfile.read(int(self.headers["content-length"])), dict(self.headers)))
        with suppress(OSError):
            while self.headers["webhook-id"] in self.server.slow:
                self.wfile.write(b"H")  # never silent, and never done
                time.sleep(0.1)
        self.send_response(status)
        self.end_headers()


@pytest.fixture
def receiver():
    with ThreadingHTTPServer(("127.0.0.1", 0), Receiver) as server:
        server.calls, server.status, server.slow = [], 500, set()
        Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.slow.clear()
        server.shutdown()


@pytest.mark.parametrize("form", ["embedded", "production"])
def test_an_ending_is_signed_and_retried_across_a_restart(request, start_service, receiver, form):
    url = f"http://127.0.0.1:{receiver.server_port}/hook?token=hidden"
    service = start_service(**form_settings(request, form), webhook_url=url, webhook_secret=SECRET)
    job = service.ended(service.submit(PROBLEM, seed=Script.AT_ONCE))
    until(lambda: service.logged("webhook not delivered"))
    service.api.terminate()
    service.api.wait()
    receiver.status = 204
    service.start_api()
    until(lambda: service.logged("webhook delivered"))

    assert [status for status, _, _ in receiver.calls[-2:]] == [500, 204]
    assert len({headers["webhook-id"] for _, _, headers in receiver.calls}) == 1
    _, body, headers = receiver.calls[-1]
    event = Webhook(SECRET).verify(body, headers)
    assert (event["type"], event["data"]) == ("job.succeeded", job)
    with pytest.raises(WebhookVerificationError):
        Webhook(SECRET).verify(body + b" ", headers)

    tries = len(receiver.calls)
    service.submit(PROBLEM, seed=Script.IMPOSSIBLE)
    (_, body, headers), *more = until(lambda: receiver.calls[tries:])
    assert (Webhook(SECRET).verify(body, headers)["type"], more) == ("job.failed", [])
    assert "hidden" not in service.log.read_text()
    assert paths(service.client.post("/v1/jobs", json={"problem": PROBLEM, "webhook_url": url})) == ["webhook_url"]


def store_with_endings(folder, url, count):
    store = Store(Settings(data_dir=folder, webhook_url=url, webhook_secret=SECRET))
    migrate(store.database)
    return store, [store.jobs.stop(store.jobs.add(check_job(PROBLEM, {}), None).id).id for _ in range(count)]


def deliver(store, caplog, lines):
    """What is logged first, with each line's job."""

    async def watch():
        delivering = asyncio.create_task(webhook.deliver_endings(store))
        await asyncio.to_thread(until, lambda: len(caplog.records) >= lines)
        delivering.cancel()

    caplog.clear()
    with caplog.at_level("INFO", webhook.log.name), closing(store.database):
        asyncio.run(watch())
    return [(record.job_id, record.getMessage()) for record in caplog.records[:lines]]


def test_a_slow_call_holds_up_no_other_and_is_cut_off(tmp_path, receiver, caplog, monkeypatch):
    monkeypatch.setattr(webhook, "TIMEOUT_SECONDS", 3)
    store, (slow, quick) = store_with_endings(tmp_path, f"http://127.0.0.1:{receiver.server_port}", 2)
    receiver.status, receiver.slow = 204, {f"msg_{slow}"}
    assert deliver(store, caplog, 2) == [
        (quick, "webhook delivered"),
        (slow, "webhook not delivered: no answer within 3 s"),
    ]


def test_only_the_systems_authorities_are_trusted(tmp_path, certificate, caplog, monkeypatch):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(*certificate)
    with ThreadingHTTPServer(("127.0.0.1", 0), Receiver) as server:
        server.calls, server.status, server.slow = [], 204, set()
        server.socket = context.wrap_socket(server.socket, server_side=True)
        Thread(target=server.serve_forever, daemon=True).start()
        store, _ = store_with_endings(tmp_path, f"https://127.0.0.1:{server.server_port}", 1)
        assert deliver(store, caplog, 1)[0][1] == "webhook not delivered: its certificate is not trusted"

        # The system's store, without the variables that httpx would read too.
        monkeypatch.setattr(
            ssl.SSLContext, "load_default_certs", lambda own, _: own.load_verify_locations(certificate[0])
        )
        assert deliver(store, caplog, 1)[0][1] == "webhook delivered"
        server.shutdown()
