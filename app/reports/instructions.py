"""An export's files, with the page that tells the operator what to do at the machine."""

from collections import Counter
from collections.abc import Iterator, Sequence

from markupsafe import Markup

from app.reports.markup import Content, tag
from app.reports.wording import counted, duration, listed
from planning.factory import Feeder, Machine
from planning.formats.machines import ProgramExport

PAGE_NAME = "instructions.html"
CAUTION = (
    "No export of Reelplan's has been run on a physical machine. Make the first board a dry run, with sticky tape in "
    "place of paste, and check each part's value, position and direction."
)
POLICY = "default-src 'none'; style-src 'unsafe-inline'"
STYLE = Markup(
    "body{font:15px/1.45 system-ui,sans-serif;max-width:48rem;margin:2rem auto;padding:0 1rem;color:#1b1f24}"
    "table{border-collapse:collapse;width:100%}th,td{text-align:left;padding:.3rem .6rem;border-bottom:1px solid #ccd}"
    "td,li,h2,p{overflow-wrap:anywhere}tr{break-inside:avoid}section+section{break-before:page;margin-top:3rem}"
    ".caution{border:2px solid #b45309;background:#fffbeb;padding:.7rem 1rem;font-weight:600}"
)


def export_files(exports: Sequence[ProgramExport]) -> dict[str, bytes]:
    files = {export.run.folder + name: content for export in exports for name, content in export.files.items()}
    return {PAGE_NAME: _page(exports).encode()} | files


def _page(exports: Sequence[ProgramExport]) -> str:
    head = Markup(f'<meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="{POLICY}">')
    head += Markup('<meta name="viewport" content="width=device-width, initial-scale=1">')
    body = tag("h1", "At the machine"), tag("p", CAUTION, class_="caution"), map(_section, exports)
    html = tag(
        "html", tag("head", head, tag("title", "At the machine"), tag("style", STYLE)), tag("body", body), lang="en"
    )
    return f"<!doctype html>\n{html}\n"


def _section(export: ProgramExport) -> Markup:
    run = export.run
    placements = sum(len(cycle.places) for cycle in run.program.cycles)
    summary = f"{counted(placements, 'placement')} in {counted(len(run.program.cycles), 'cycle')}"
    content: list[Content] = [tag("h2", run.title)]
    if export.files:
        where = f" in the folder {run.folder.rstrip('/')}" if run.folder else ""
        content.append(
            tag("p", f"{summary}, about {duration(export.seconds)}. Files{where}: {listed([*export.files])}.")
        )
    changes = list(_reel_changes(export))
    content += [
        tag("h3", "Reels"),
        _table(("Do", "Part", "From", "To"), changes) if changes else tag("p", "No reel moves."),
    ]
    if changes:
        content.append(tag("p", "Do this first. Then check each of these reels' pick position, height and feed pitch."))
    if export.nozzles:
        content += [tag("h3", "Nozzles"), tag("p", f"Start with {', '.join(export.nozzles)}.")]
    if export.notes:
        content += [tag("h3", "Before you start"), tag("ul", (tag("li", note) for note in export.notes))]
    if export.left_out:
        content += [tag("h3", "Not placed by this machine"), tag("p", listed(export.left_out, 500))]
    if export.files:
        content += [tag("h3", "Check the feeders"), _table(("Feeder", "Part", "Picks"), list(_feeders(export)))]
    return tag("section", content)


def _table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> Markup:
    body = (tag("tr", (tag("td", cell) for cell in row)) for row in rows)
    return tag("table", tag("thead", tag("tr", (tag("th", heading) for heading in headings))), tag("tbody", body))


def _place(machine: Machine, feeder: Feeder) -> str:
    alone = any(bank.id == feeder.bank and bank.slots == 1 for bank in machine.banks)
    return feeder.bank if alone else f"{feeder.bank}, slot {feeder.slot}"


def _reel_changes(export: ProgramExport) -> Iterator[tuple[str, str, str, str]]:
    run = export.run
    before, after = ({feeder.key for feeder in feeders} for feeders in (run.before, run.after))
    leaving, steps = [feeder for feeder in run.before if feeder.key not in after], []
    for feeder in (feeder for feeder in run.after if feeder.key not in before):
        old = next((other for other in leaving if other.part == feeder.part), None)
        if old:
            leaving.remove(old)
        source = _place(run.machine, old) if old else ""
        steps.append(("Move" if old else "Load", feeder.part, source, _place(run.machine, feeder)))
    yield from (("Take off", feeder.part, _place(run.machine, feeder), "") for feeder in leaving)
    yield from steps


def _feeders(export: ProgramExport) -> Iterator[tuple[str, str, str]]:
    run = export.run
    order = {bank.id: index for index, bank in enumerate(run.machine.banks)}
    picks = Counter((pick.bank, pick.slot) for cycle in run.program.cycles for pick in cycle.picks)
    for feeder in sorted(run.program.feeders, key=lambda feeder: (order[feeder.bank], feeder.slot)):
        if count := picks[feeder.bank, feeder.slot]:
            yield _place(run.machine, feeder), feeder.part, f"{count:,}"
