"""`reelplan optimise`: a machine's own files in, and faster ones out. The work is imported on use."""

from pathlib import Path
from typing import Annotated

import typer

from app.collector import collect_rarely


def optimise(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...",
            help="A Charmhigh or Neoden program, or OpenPnP's configuration, job and boards. Folders and a zip do too.",
        ),
    ],
    out: Annotated[Path, typer.Option(metavar="FOLDER", help="Write the new files here.", show_default=False)],
    time_limit: Annotated[float, typer.Option(help="Seconds to search.")] = 10,
    move_reels: Annotated[bool, typer.Option("--move-reels", help="Also move reels to better feeders.")] = False,
    same_nozzles: Annotated[
        bool, typer.Option("--same-nozzles", help="Charmhigh and Neoden: every head has the same kind of nozzle.")
    ] = False,
    seed: Annotated[int, typer.Option(help="Seeds every random choice.")] = 0,
) -> None:
    """Make an OpenPnP, Charmhigh or Neoden program faster, without a server. Ctrl-C keeps the best so far."""
    from app.cli import optimise_files, solve_output, solve_progress
    from app.reports.instructions import export_files
    from planning.core.check import check_job
    from planning.core.errors import InvalidInput, PlanningError
    from planning.formats.machines import MachineSettings, import_machine

    collect_rarely()
    try:
        sources = optimise_files.sources(files, out)
        settings = MachineSettings(move_reels=move_reels, same_nozzles=same_nozzles)
        imported = import_machine(optimise_files.uploads(sources), settings)
        solve_output.warn(imported.answer.warnings)
        optimise_files.require_feeders(imported.answer, move_reels)
        present = imported.answer.program
        start = {"start": present.model_dump()} if present else {}
        job = check_job(imported.problem(), {"time_limit": time_limit, "seed": seed, **start})
        solve_progress.prepare(job, quiet=False)
        with solve_progress.stop_on_interrupt() as stop:
            result = solve_progress.search(job, stop, quiet=False)
            solve_output.warn(result.warnings)
            exports = imported.export_nearest(result.solution)
            optimise_files.write(export_files(exports), out, sources)
    except (PlanningError, OSError) as error:
        solve_output.complain(error)
        raise typer.Exit(2 if isinstance(error, InvalidInput) else 1) from None
    typer.echo(optimise_files.summary(result.baseline if present else None, exports[0], out))
