"""`reelplan solve`: its flags. The work is imported on use, so that the other commands start without it."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from app.collector import collect_rarely


def _option(panel: str, text: str, *names: str, **settings: Any) -> Any:
    return typer.Option(*names, help=text, rich_help_panel=panel, show_default=False, **settings)


BOARD, SEARCH, OUTPUT = "With a placement file", "Search (these overrule the job's options)", "Output"


def solve(
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE...", help="A job's JSON (- reads stdin), or with --machine, placement files."),
    ],
    machine: Annotated[str | None, _option(BOARD, "A ready machine's id, or a machine's JSON file.")] = None,
    bom: Annotated[Path | None, _option(BOARD, "The bill of materials.")] = None,
    side: Annotated[Literal["top", "bottom"] | None, _option(BOARD, "The side to plan.")] = None,
    units: Annotated[str | None, _option(BOARD, "The file's unit of length: mm, mil, inch or um.")] = None,
    encoding: Annotated[str | None, _option(BOARD, "The files' text encoding.")] = None,
    column: Annotated[list[str] | None, _option(BOARD, "Names a column; repeatable.", metavar="FIELD=HEADER")] = None,
    bom_column: Annotated[list[str] | None, _option(BOARD, "The same for the BOM.", metavar="FIELD=HEADER")] = None,
    bottom_rotation: Annotated[
        Literal["from_top", "from_bottom"] | None, _option(BOARD, "From where the file sees the bottom side's angles.")
    ] = None,
    mirrored_bottom: Annotated[bool | None, _option(BOARD, "Whether the file negates x on the bottom side.")] = None,
    time_limit: Annotated[float | None, _option(SEARCH, "Seconds to search; 10 by default.")] = None,
    method: Annotated[str | None, _option(SEARCH, "The method; auto by default.")] = None,
    seed: Annotated[int | None, _option(SEARCH, "Seeds every random choice.")] = None,
    iterations: Annotated[int | None, _option(SEARCH, "Ends the search after a count, so that a seed repeats.")] = None,
    threads: Annotated[int | None, _option(SEARCH, "How many searches run side by side.")] = None,
    stop_at: Annotated[float | None, _option(SEARCH, "Stop on reaching this objective.")] = None,
    start: Annotated[Path | None, _option(SEARCH, "An earlier result, or a solution, to improve on.")] = None,
    output: Annotated[Path | None, _option(OUTPUT, "Write the result here, not to stdout.", "--output", "-o")] = None,
    report: Annotated[Path | None, _option(OUTPUT, "Write the HTML report here.")] = None,
    tables: Annotated[Path | None, _option(OUTPUT, "Write the CSV tables into this folder.")] = None,
    quiet: Annotated[bool, _option(OUTPUT, "Show only warnings and errors.", "--quiet", "-q")] = False,
) -> None:
    """Solve a job, or plan a placement file, without a server. Ctrl-C keeps the best plan so far."""
    from app.cli import solve_input, solve_output, solve_progress
    from planning.core.errors import InvalidInput, PlanningError

    collect_rarely()
    reading = _given(
        bom=bom,
        side=side,
        units=units,
        encoding=encoding,
        columns=column,
        bom_columns=bom_column,
        mirrored_bottom=mirrored_bottom,
        bottom_rotation=bottom_rotation,
    )
    search = _given(
        time_limit=time_limit, method=method, seed=seed, iterations=iterations, threads=threads, stop_at=stop_at
    )
    destinations = solve_output.Destinations(output, report, tables)
    try:
        destinations.check(inputs=[path for path in (*files, bom, machine and Path(machine)) if path])
        request = (
            solve_input.job_file(files, reading) if machine is None else solve_input.board_job(files, machine, reading)
        )
        job = request.checked(search, start)
        solve_output.warn(request.warnings)
        solve_progress.prepare(job, quiet=quiet)
        # The writing is covered too, so that an impatient second Ctrl-C cannot lose the plan.
        with solve_progress.stop_on_interrupt() as stop:
            result = solve_progress.search(job, stop, quiet=quiet)
            solve_output.warn(result.warnings)
            # The report is read without the terminal that showed how the files were understood.
            result = result.model_copy(update={"warnings": [*request.warnings, *result.warnings]})
            destinations.write(request.name, job, result)
    except (PlanningError, OSError) as error:
        solve_output.complain(error)
        raise typer.Exit(2 if isinstance(error, InvalidInput) else 1) from None
    if not quiet:
        solve_output.summarise(result)


def _given(**flags: object) -> dict[str, Any]:
    return {name: value for name, value in flags.items() if value is not None}
