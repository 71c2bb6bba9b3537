"""What OpenPnP 2.6 does with a job, by its six planning rules. It shares no code with the product."""

import math
from pathlib import PureWindowsPath
from typing import NamedTuple
from xml.etree.ElementTree import fromstring

import numpy as np


class Landing(NamedTuple):
    key: str
    part: str
    x: float
    y: float
    angle: float
    rank: int = 0


def _location(element, tag="location"):
    return [float(element.find(tag).get(name)) for name in ("x", "y", "rotation")]


def _listed(element):
    return {string.text for string in element.iterfind("compatible-nozzle-tip-ids/string")}


def landings(files, unplaced_only=True):
    """Rule 6: a placement's rank is its board file's, so copies of one file share it."""
    roots = {
        PureWindowsPath(name).name: fromstring(content) for name, content in files.items() if name.endswith(".xml")
    }
    [job] = [root for root in roots.values() if root.tag == "openpnp-job"]
    enabled, placed = (
        {entry[0].text: entry[1].text == "true" for entry in job.iterfind(f"{name}/entry")}
        for name in ("enabled-state-map", "placed-status-map")
    )

    def within(holder, prefix, matrix):
        for child in holder.iterfind("children/object"):
            root, key = roots[PureWindowsPath(child.get("file-name")).name], f"{prefix}{child.get('id')}⇒"
            x, y, turn = _location(child)
            cos, sin = math.cos(math.radians(turn)), math.sin(math.radians(turn))
            own = matrix @ np.array([[cos, -sin, x], [sin, cos, y], [0, 0, 1]])
            if child.get("side") == "Bottom":
                own = own @ np.array([[-1, 0, _location(root, "dimensions")[0]], [0, 1, 0], [0, 0, 1]])
            yield from within(root, key, own)
            facing_up = "Top" if np.linalg.det(own) > 0 else "Bottom"
            for row in root.iterfind("placements/placement"):
                name = key + row.get("id")
                wanted = enabled.get(name, row.get("enabled") != "false") and row.get("type") != "Fiducial"
                if wanted and row.get("side") == facing_up and not (unplaced_only and placed.get(name)):
                    x, y, turn = _location(row)
                    angle = math.degrees(math.atan2(-own[0, 1], own[1, 1])) + turn
                    figures = (round(float(figure), 6) for figure in (*(own @ [x, y, 1])[:2], round(angle, 6) % 360))
                    yield Landing(name, row.get("part-id"), *figures, int(row.get("rank", 0)))

    return list(within(job.find("root-panel"), "", np.eye(3)))


def run(files):
    """Each cycle as a list of (head, landing, tip, feeder), in the order of picking and placing."""
    machine = fromstring(files["machine.xml"]).find("machine")
    processor = machine.find("pnp-job-processor")
    assert (processor.get("job-order"), processor.get("optimize-multiple-nozzles")) == ("Unsorted", "false")
    assert processor.find("planner").get("strategy") == "FullyAsPlanned"
    packages = {package.get("id"): _listed(package) for package in fromstring(files["packages.xml"])}
    fits = {part.get("id"): packages[part.get("package-id")] for part in fromstring(files["parts.xml"])}
    nozzles, tips = machine.findall("heads/head/nozzles/nozzle"), [tip.get("id") for tip in machine.find("nozzle-tips")]
    by_name = sorted(nozzles, key=lambda nozzle: nozzle.get("name"))
    left, arm, cycles = sorted(landings(files), key=lambda landing: landing.rank), (0, 0), []
    while left:
        in_sight = [landing for landing in left if landing.rank < left[0].rank + 10]  # Rule 1
        loads = {}
        for nozzle in nozzles:  # Rule 2
            free = [tip for tip in tips if tip in _listed(nozzle) and all(tip != used for _, used in loads.values())]
            for landing in in_sight:
                if fitting := [tip for tip in free if tip in fits[landing.part]]:
                    loads[nozzle] = landing, fitting[0]  # Rule 3
                    in_sight.remove(landing)
                    left.remove(landing)
                    break
        assert loads
        ordered = [(head, *loads[nozzle]) for head, nozzle in enumerate(by_name, 1) if nozzle in loads]  # Rule 4
        cycles.append([(head, landing, tip, _feeder(machine, landing.part, arm)) for head, landing, tip in ordered])
        arm = ordered[-1][1].x, ordered[-1][1].y
    return cycles


def _feeder(machine, part, arm):
    """Rule 5."""

    def preference(feeder):
        return ["High", "Normal", "Low"].index(feeder.get("priority", "Normal")), math.dist(_location(feeder)[:2], arm)

    feeders = [f for f in machine.find("feeders") if f.get("enabled") == "true" and f.get("part-id") == part]
    return min(feeders, key=preference).get("name")


def angles_in_feeders(files):
    feeders = fromstring(files["machine.xml"]).iterfind("machine/feeders/feeder")
    return {(f.get("part-id"), _location(f)[2]) for f in feeders if f.get("enabled") == "true"}
