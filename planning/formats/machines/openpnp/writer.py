"""Makes OpenPnP follow a plan: a rank for each placement, three settings, and the plan's feeders and tips."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from planning.formats.machines.files import base_name, safe_name
from planning.formats.machines.model import Files, Inexpressible, Planned, Written, made_unique
from planning.formats.machines.openpnp.configuration import Configuration
from planning.formats.machines.openpnp.document import Document, Element
from planning.formats.machines.openpnp.job import Job, JobPlacement, job_name
from planning.formats.machines.openpnp.planner import RANK_WINDOW, RANKS_A_CYCLE, ranks_are_a_plan
from planning.formats.machines.openpnp.reader import program_of
from planning.formats.machines.openpnp.tips import listed_tips, narrowed_tips
from planning.formats.upload import listing
from planning.kinds.placement.model import Cycle

PROCESSOR = "org.openpnp.machine.reference.ReferencePnpJobProcessor"
PLANNER = f'<planner class="{PROCESSOR}$SimplePnpJobPlanner" strategy="FullyAsPlanned"/>'
NOTES = [
    "Use OpenPnP 2.6 or later: older versions know no ranks.",
    "Close OpenPnP, back up its configuration folder, and copy the configuration files into it. They are those that "
    "you sent, so any calibration since then would be lost: if in doubt, import the present ones first.",
    "machine.xml sets the job order to Unsorted, the planner's strategy to FullyAsPlanned, and turns the optimising of "
    "multiple nozzles off. That holds for your other jobs too. Parts are no longer placed by height.",
    "Keep the job and its board files in one folder. No placement is marked as placed.",
]


def write(configuration_files: Files, job_files: Files, planned: Planned) -> Written:
    job = Job(job_files, job_name(job_files) or "")
    by_ref = {placement.ref: placement for placement in job.placements}
    placed = [by_ref[ref] for cycle in planned.program.cycles for ref in cycle.places]
    _require_rank_order(job, placed)
    notes, files = [*NOTES], dict(_ranked(job, planned))
    if len(job.boards) > 1:
        notes.append("Each board has a file of its own, since copies of one file would share their ranks.")

    configuration = Configuration(configuration_files)
    if configuration.nozzles != configuration.in_file_order:
        configuration = _with_nozzles_by_name(configuration)
        notes.append("The nozzles are now listed by name, since OpenPnP fills them as listed but uses them by name.")
    _require_described(configuration, placed)
    notes += _set_feeders(configuration, planned, by_ref)
    _set_planner(configuration)
    if _first_difference(configuration, files, planned):
        notes += _narrow_tips(configuration, placed)
        if difference := _first_difference(configuration, files, planned):
            unknown = "without parts.xml and packages.xml, it is not known which tips OpenPnP takes; import them too"
            raise Inexpressible(difference if configuration.lists_parts else unknown)
    return Written(_edited(configuration) | files, notes)


def _edited(configuration: Configuration) -> Files:
    return {name: document.content() for name, document in configuration.documents.items()}


def _require_rank_order(job: Job, placed: Sequence[JobPlacement]) -> None:
    if not ranks_are_a_plan([placement for placement in job.placements if placement.fit]):
        highest = placed[0]
        for placement in placed:
            if highest.rank >= placement.rank + RANK_WINDOW:
                raise Inexpressible(
                    f"the job's ranks put {placement.ref} before {highest.ref}, and the plan does not; "
                    "give their parts rising layers, or clear the ranks"
                )
            highest = max(highest, placement, key=lambda p: p.rank)


def _require_described(configuration: Configuration, placed: Sequence[JobPlacement]) -> None:
    if configuration.lists_parts and (unknown := [p.part for p in placed if not configuration.package(p.part)]):
        raise Inexpressible(f"OpenPnP does not know these parts; add them there, and import again: {listing(unknown)}")


def _ranked(job: Job, planned: Planned) -> Iterator[tuple[str, bytes]]:
    """The job's files. Each copy of a board keeps its place and its fiducials."""
    cycles, root = planned.program.cycles, job.document.root
    ranks = {pick.ref: RANKS_A_CYCLE * index + pick.head for index, cycle in enumerate(cycles) for pick in cycle.picks}
    left_out = set()
    for placement in job.placements:
        if placement.ref in ranks:
            placement.copy.document.set(placement.element, "rank", str(ranks[placement.ref]))
        elif placement.fit:
            placement.copy.document.set(placement.element, "enabled", "false")
            left_out.add(placement.key)
    overrides = [entry for entry in root.all("enabled-state-map/entry") if entry.one("string").text in left_out]
    for entry in [*job.placed_flags(), *overrides]:
        job.document.remove(entry)
    for panel in root.all("panels/panel") if len(job.copies) > 1 else []:
        # OpenPnP would build this older kind of panel from the first board's file alone.
        if panel.one("check-fids").text.strip() == "true":
            raise Inexpressible("the job's older panel checks its fiducials; save it in OpenPnP 2.6, and import that")
        job.document.remove(panel)

    names = _file_names(job)
    for copy, name in zip(job.copies, names, strict=True):
        copy.named_in.set(copy.reference, copy.attribute, name)
        if name != base_name(copy.document.name) and "name" in copy.document.root.attributes:
            copy.document.set(copy.document.root, "name", name)
    yield _stem(job.document, "job") + ".job.xml", job.document.content()
    yield from ((name, copy.document.content()) for copy, name in zip(job.copies, names, strict=True))


def _stem(document: Document, kind: str) -> str:
    return base_name(document.name).removesuffix(".xml").removesuffix(f".{kind}")[:100]


def _file_names(job: Job) -> list[str]:
    kinds = [copy.document.root.tag.removeprefix("openpnp-") for copy in job.copies]
    stems = [_stem(copy.document, kind) for copy, kind in zip(job.copies, kinds, strict=True)]
    uses = Counter(f"{stem}.{kind}".lower() for stem, kind in zip(stems, kinds, strict=True))
    names = (
        safe_name(f"{stem}-{number}" if uses[f"{stem}.{kind}".lower()] > 1 else stem) + f".{kind}"
        for number, (stem, kind) in enumerate(zip(stems, kinds, strict=True), 1)
    )
    return [f"{name}.xml" for name in made_unique(names)]


def _set_feeders(configuration: Configuration, planned: Planned, by_ref: dict[str, JobPlacement]) -> Iterator[str]:
    document, feeders = configuration.documents["machine.xml"], {f.bank: f for f in configuration.feeders}
    holds = {f.bank: configuration.part_id(planned.file_ids.get(f.part, f.part)) for f in planned.feeders}
    picked: dict[str, str] = {}
    for pick in (pick for cycle in planned.program.cycles for pick in cycle.picks):
        part = configuration.part_id(by_ref[pick.ref].part)
        if picked.setdefault(part, pick.bank) != pick.bank:
            raise Inexpressible(
                f"{part} is picked from two feeders; OpenPnP can be held to one, so set max_feeders to 1"
            )
    if strange := [bank for bank in holds if bank not in feeders]:
        raise Inexpressible(f"machine.xml has no enabled feeder named {listing(strange)}")
    for bank, feeder in feeders.items():
        if bank not in holds:
            document.set(feeder.element, "enabled", "false")
            yield f"The feeder {bank} is disabled, since its reel is taken off."
            continue
        part = holds[bank]
        if part != configuration.part_id(feeder.part):
            if not feeder.names_its_part:
                raise Inexpressible(f"the feeder {bank} cannot be given {part}: OpenPnP keeps its part elsewhere")
            document.set(feeder.element, "part-id", part)
            before = configuration.feeders_of.get(part, [])
            if before and not any(bank in configuration.banks_like(old.bank) for old in before):
                raise Inexpressible(f"{part} cannot move to the feeder {bank}: its tape settings or angle differ")
            if not before:
                yield f"{part} is new to the machine. Set its pitch, pick height and angle in the feeder {bank}."
            elif feeder.is_a("Strip"):
                yield f"Set the feed count of {bank} to where the strip of {part} now begins."
        if part in picked and sum(held == part for held in holds.values()) > 1:
            if picked[part] == bank:
                document.set(feeder.element, "priority", "High")
                yield f"The feeder {bank} has high priority, so that {part} comes from there until it is empty."
            elif feeder.element.get("priority") == "High":
                document.set(feeder.element, "priority", "Normal")


def _set_planner(configuration: Configuration) -> None:
    document, processor = configuration.documents["machine.xml"], configuration.processor
    settings = {"job-order": "Unsorted", "optimize-multiple-nozzles": "false"}
    if not processor:
        attributes = " ".join(f'{name}="{value}"' for name, value in settings.items())
        document.append(
            configuration.machine,
            f'<pnp-job-processor class="{PROCESSOR}" {attributes}>{PLANNER}</pnp-job-processor>\n',
        )
        return
    if processor.get("class", PROCESSOR) != PROCESSOR:
        raise Inexpressible(f"only OpenPnP's own job processor can be held to a plan, not {processor.get('class')}")
    for name, value in settings.items():
        document.set(processor, name, value)
    if not (planner := processor.one("planner")):
        document.append(processor, PLANNER)
    elif planner.get("class").endswith("$SimplePnpJobPlanner"):
        document.set(planner, "strategy", "FullyAsPlanned")
    else:
        document.replace(planner, PLANNER.encode())


def _with_nozzles_by_name(configuration: Configuration) -> Configuration:
    document = configuration.documents["machine.xml"]
    contents = [document.content(nozzle) for nozzle in configuration.nozzles]
    for place, content in zip(configuration.in_file_order, contents, strict=True):
        document.replace(place, content)
    return Configuration(_edited(configuration))


def _narrow_tips(configuration: Configuration, placed: Sequence[JobPlacement]) -> Iterator[str]:
    tips, names = narrowed_tips(configuration), {id: tip.get("name", id) for id, tip in configuration.tips.items()}
    lists: list[tuple[str, Element, Sequence[str]]] = [
        ("machine.xml", nozzle, kept) for nozzle, kept in zip(configuration.nozzles, tips.of_head, strict=True)
    ]
    packages = {configuration.package(p.part): p.part for p in placed if configuration.package(p.part)}
    lists += [("packages.xml", package, tips.of_part(part)) for package, part in packages.items()]
    for file, holder, kept in lists:
        listed = holder.all("compatible-nozzle-tip-ids/string")
        if dropped := [string for string in listed if string.text in names and string.text not in kept]:
            for string in dropped:
                configuration.documents[file].remove(string)
            gone = listing(names[string.text] for string in dropped)
            yield f"In {file}, {holder.get('name') or holder.get('id')} no longer lists the tip {gone}."


def _first_difference(configuration: Configuration, job_files: Files, planned: Planned) -> str | None:
    """Between the plan and what OpenPnP would make of the files as edited so far."""
    edited, job = Configuration(_edited(configuration)), Job(job_files, job_name(job_files) or "")
    tips, fitted = listed_tips(edited), [placement for placement in job.placements if placement.fit]
    for placement in fitted:
        if not any(tip in carried for carried in tips.of_head for tip in tips.of_part(placement.part)):
            return f"OpenPnP has no tip for {placement.part}"
    runs = zip_longest(planned.program.cycles, program_of(edited, tips, fitted).cycles)
    for number, (wanted, found) in enumerate(runs, 1):
        if wanted.places != [pick.ref for pick in wanted.picks] or _loads(wanted) != _loads(found):
            return (
                f"OpenPnP would not run cycle {number} ({listing(wanted.places)}) as planned: it needs head_order "
                "`rising`, and one nozzle for a part on each head"
            )
    return None


def _loads(cycle: Cycle) -> list[tuple[int, str, str | None]]:
    return [(pick.head, pick.ref, cycle.nozzles[pick.head - 1]) for pick in cycle.picks]
