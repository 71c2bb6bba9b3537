"""`reelplan serve`."""

import logging
import signal
import socket
from threading import Thread
from types import FrameType

import uvicorn

from app.cli.start import bring_up_to_date, fail, warn_unless_ready
from app.handlers.pool import SubprocessPool
from app.queue.waker import Waker
from app.queue.watcher import Watcher
from app.settings import is_loopback
from app.store import Store

log = logging.getLogger(__name__)


class _Server(uvicorn.Server):
    def __init__(self, config: uvicorn.Config, watcher: Watcher) -> None:
        super().__init__(config)
        self._watcher = watcher

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        self._watcher.closing = True
        super().handle_exit(sig, frame)


def run_server(store: Store, host: str, port: int, demo: bool) -> None:
    settings = store.settings
    host = host.strip("[]")
    if not settings.keys and not is_loopback(host):
        fail(f"without REELPLAN_API_KEYS anyone who reaches {host} could use the service; set a key, or use 127.0.0.1")
    listeners = _bind(host, port)
    subprocesses = SubprocessPool(settings)

    # Readiness needs the API and a subprocess. They load side by side, before local workers compete for the processor.
    from app.api import create_app

    waker = _waker(store)
    app = create_app(store, waker, subprocesses)
    config = uvicorn.Config(
        app,
        ws="none",
        log_config=None,
        access_log=settings.access_log,
        timeout_graceful_shutdown=5,
        server_header=False,
    )
    port = listeners[0].getsockname()[1]
    reachable = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    url = f"http://{f'[{reachable}]' if ':' in reachable else reachable}:{port}{settings.root_path}"
    log.info("Reelplan is at %s, and its API reference at %s/docs", url, url)
    if demo:
        from app.cli.demo import run_demo

        Thread(target=run_demo, args=(store, waker, url), daemon=True).start()
    server = _Server(config, app.state.services.watcher)
    # uvicorn raises the signal again once it has shut down, and an orderly end should exit with 0.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, server.handle_exit)
    server.run(listeners)


def _bind(host: str, port: int) -> list[socket.socket]:
    """First of all, so that a second service on the same port touches neither the database nor a job."""
    try:
        listeners = [socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)]
        if host == "::":  # a socket of its own for IPv4, or those clients would show under IPv6 addresses
            listeners.append(socket.create_server(("0.0.0.0", listeners[0].getsockname()[1])))
    except OSError as error:
        fail(f"cannot listen on {host}, port {port}: {error.strerror}; choose another with --host or --port")
    for listener in listeners:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listeners


def _waker(store: Store) -> Waker:
    if store.settings.broker_url is None:
        from worker.local_pool import LocalPool

        bring_up_to_date(store)
        return LocalPool(store)
    from app.queue.broker import BrokerWaker

    warn_unless_ready(store)
    return BrokerWaker(store.settings)
