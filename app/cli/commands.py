"""The commands and their flags."""

from importlib.metadata import version
from pathlib import Path
from time import monotonic
from typing import Annotated

import typer

from app.cli.optimise import optimise
from app.cli.solve import solve

# A traceback's local variables could show keys and passwords.
commands = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)

DataDir = Annotated[
    Path | None, typer.Option(help="Where the embedded database lives.", show_default="reelplan-data", file_okay=False)
]


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"reelplan {version('reelplan')}")
        raise typer.Exit


@commands.callback()
def reelplan(
    _: Annotated[bool, typer.Option("--version", help="Show the version.", callback=_show_version)] = False,
) -> None:
    """Plans PCB assembly. Settings come from the environment, under the prefix REELPLAN_."""


@commands.command()
def serve(
    host: Annotated[str, typer.Option(help="Any but a loopback address needs REELPLAN_API_KEYS.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any that is free.")] = 8000,
    data_dir: DataDir = None,
    demo: Annotated[bool, typer.Option("--demo", help="Add a small demo factory, and plan it.")] = False,
) -> None:
    """Run the API. With no database or broker configured, on SQLite and with local workers."""
    from app.cli.server import run_server
    from app.cli.start import open_store

    run_server(open_store(data_dir), host, port, demo)


@commands.command()
def worker() -> None:
    """Run a Celery worker, which solves one job at a time."""
    from app.cli.start import fail, open_store, warn_unless_ready
    from worker.celery_worker import CeleryWorker

    store = open_store()
    if store.settings.broker_url is None:
        fail("a worker needs REELPLAN_DATABASE_URL and REELPLAN_BROKER_URL; without them `serve` runs its own")
    warn_unless_ready(store)
    raise typer.Exit(CeleryWorker(store).work())


@commands.command()
def migrate(data_dir: DataDir = None) -> None:
    """Bring the database up to date."""
    from app.cli.start import bring_up_to_date, open_store

    bring_up_to_date(open_store(data_dir))
    typer.echo("The database is up to date.")


@commands.command()
def check(data_dir: DataDir = None) -> None:
    """Exit with 0 only if the settings are sound, and the database and the broker answer."""
    from app.cli.start import open_store, troubles

    found = list(troubles(open_store(data_dir)))
    typer.echo("\n".join(found) or "All is well.")
    raise typer.Exit(1 if found else 0)


commands.command()(optimise)
commands.command()(solve)


@commands.command("compile")
def compile_kernels(
    kinds: Annotated[list[str] | None, typer.Argument(help="Only these kinds.", show_default=False)] = None,
) -> None:
    """Compile every method's kernels now, so that no job waits for them."""
    from planning.core.registry import KIND_NAMES, kind_named
    from planning.core.solve import warm_up

    if unknown := set(kinds or ()) - set(KIND_NAMES):
        raise typer.BadParameter(f"there is no kind {min(unknown)!r}; there are {', '.join(KIND_NAMES)}")
    for name in kinds or KIND_NAMES:
        began = monotonic()
        for method in kind_named(name).methods:
            warm_up(name, method.name)
        typer.echo(f"{name}: {monotonic() - began:.1f} s")
