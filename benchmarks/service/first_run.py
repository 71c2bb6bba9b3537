"""Times `make run` in a fresh copy of the repository, from the install to the demo's plan."""

import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import httpx

from benchmarks.service.deployment import ROOT, Json, environment, kill_with_children
from benchmarks.service.installation import show
from benchmarks.service.servers import free_port, until


def copy_repository(folder: Path) -> None:
    for name in subprocess.check_output(["git", "ls-files", "-z"], cwd=ROOT, text=True).split("\0")[:-1]:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, folder / name)


def measure(folder: Path) -> None:
    port, began = free_port(), time.monotonic()
    command = ["make", "run", f"PYTHON={Path(sys.executable).resolve()}", f"ARGS=--port {port}"]
    env = {name: value for name, value in environment().items() if not name.startswith(("NUMBA_", "PYTHONPATH"))}
    with (folder / "log").open("wb") as log:
        make = subprocess.Popen(command, cwd=folder, env=env, stdout=log, stderr=log, process_group=0)
    client = httpx.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False)

    def demo() -> Json | None:
        if make.poll() is not None:
            raise RuntimeError((folder / "log").read_text())
        with suppress(httpx.TransportError):
            return next(iter(client.get("/v1/jobs").json()["items"]), None)
        return None

    def reached(what: str, target: str = "") -> None:
        show("embedded", f"`make run` to {what}", f"{time.monotonic() - began:.1f} s", target)

    try:
        until(lambda: demo() or (folder / ".venv/installed").exists(), 900, pause=0.2)
        reached("the end of the install")
        until(demo, 900, pause=0.2)
        reached("the demo's job in the list")
        until(lambda: (job := demo()) and (job["progress"]["objective"] or job["finished_at"]), 900, pause=0.2)
        reached("its first plan", "60 s")
        job = until(lambda: job if (job := demo()) and job["finished_at"] else None, 900, pause=0.2)
        reached(f"its end, as {job['status']}")
    finally:
        if make.poll() is None:
            kill_with_children(make)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="reelplan-") as temporary:
        copy_repository(Path(temporary))
        measure(Path(temporary))
