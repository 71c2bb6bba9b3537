"""A PostgreSQL and a Redis of our own, which benchmarks and tests are free to break."""

import os
import shutil
import socket
import subprocess
import tempfile
import time
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import psycopg

T = TypeVar("T")

PATIENCE_SECONDS = 120.0


def until(probe: Callable[[], T | None], seconds: float = PATIENCE_SECONDS, pause: float = 0.05) -> T:
    """The first true value that the probe gives."""
    deadline = time.monotonic() + seconds
    while not (found := probe()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {seconds:g} s in vain for {probe}")
        time.sleep(pause)
    return found


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


def listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def postgres_programs() -> Path | None:
    on_path = shutil.which("initdb")
    found = [Path(on_path).resolve()] if on_path else sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    return found[-1].parent if found else None


class Postgres:
    def __init__(self, standby_of: "Postgres | None" = None) -> None:
        self.port = free_port()
        self._folder = Path(tempfile.mkdtemp(prefix="reelplan-postgres-"))
        self._user = "nobody" if os.geteuid() == 0 else None  # it refuses to run as root
        if self._user:
            shutil.chown(self._folder, self._user)
        if standby_of is None:
            self._run("initdb", "--no-sync", "--auth=trust", "--username=reelplan", "--encoding=UTF8", "--locale=C")
        else:
            self._run("pg_basebackup", "--no-sync", "-R", "--checkpoint=fast", "-d", standby_of._url("postgres"))
        self.start()

    def start(self) -> None:
        options = f"-p {self.port} -h 127.0.0.1 -k {self._folder} -c timezone=Asia/Tokyo"
        self._run("pg_ctl", "start", "--wait", "-o", options, "-l", str(self._folder / "log"))

    def stop(self) -> None:
        """As in a power cut."""
        self._run("pg_ctl", "stop", "--wait", "--mode=immediate")

    def promote(self) -> None:
        self._run("pg_ctl", "promote", "--wait")

    def new_database(self, encoding: str = "UTF8") -> str:
        name = f"reelplan_{uuid.uuid4().hex}"
        with psycopg.connect(self._url("postgres"), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name} ENCODING {encoding!r} TEMPLATE template0")
        return self._url(name)

    def close(self) -> None:
        if listens(self.port):
            self.stop()
        shutil.rmtree(self._folder)

    def _url(self, database: str) -> str:
        return f"postgresql://reelplan@127.0.0.1:{self.port}/{database}"

    def _run(self, program: str, *arguments: str) -> None:
        if (programs := postgres_programs()) is None:
            raise FileNotFoundError("PostgreSQL's server programs are not installed")
        command = [str(programs / program), *arguments, "-D", str(self._folder / "data")]
        subprocess.run(command, user=self._user, cwd=self._folder, check=True, stdout=subprocess.DEVNULL)


class Redis:
    """It keeps nothing on disk, so each start is empty."""

    def __init__(self, *arguments: str) -> None:
        """`{port}` in an argument stands for the server's."""
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self._arguments = [argument.replace("{port}", str(self.port)) for argument in arguments]
        self._folder = tempfile.TemporaryDirectory(prefix="reelplan-redis-")
        self.start()

    def start(self) -> None:
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self.process = subprocess.Popen([*command, *self._arguments], cwd=self._folder.name, stdout=subprocess.DEVNULL)
        until(lambda: listens(self.port))

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
