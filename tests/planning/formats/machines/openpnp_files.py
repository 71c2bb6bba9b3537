"""Made-up OpenPnP configurations and jobs."""

import random

REFERENCE = "org.openpnp.machine.reference."
PACKAGES = {"R0603": ["A", "B"], "C0402": ["B", "A", "C"], "SOIC-8": ["C"], "QFP": ["D"]}
PARTS = {"10k": "R0603", "1k": "R0603", "100n": "C0402", "opamp": "SOIC-8", "mcu": "QFP"}


def at(tag, x=0, y=0, z=0, rotation=0, units="Millimeters"):
    return f'<{tag} units="{units}" x="{x}" y="{y}" z="{z}" rotation="{rotation}"/>'


def tips(ids):
    return f"<compatible-nozzle-tip-ids>{''.join(f'<string>{id}</string>' for id in ids)}</compatible-nozzle-tip-ids>"


def feeder(name, part, x, y, kind="ReferenceAutoFeeder", rotation=90, inside="", **attributes):
    more = "".join(f' {key.replace("_", "-")}="{value}"' for key, value in ({"enabled": "true"} | attributes).items())
    opening = f'<feeder class="{REFERENCE}feeder.{kind}" id="F{name}" name="{name}" part-id="{part}"{more}>'
    return f"\n   {opening}{at('location', x, y, -12, rotation)}{inside}</feeder>"


def plain_feeders():
    return [feeder(f"f{number}", part, 20 + 14 * number, 5) for number, part in enumerate(PARTS)]


def configuration(feeders=None, names=("N1", "N2"), changer=True, processor='job-order="PartHeight"', more=""):
    nozzles = "".join(
        f'\n  <nozzle id="{name}" name="{name}" changer-enabled="{str(changer).lower()}" axis-X-id="x" axis-Y-id="y" '
        f'pick-dwell-milliseconds="100" current-nozzle-tip-id="{"ABCD"[number]}">'
        f"{at('head-offsets', 30 * number, -4)}{tips('DCBA')}</nozzle>"
        for number, name in enumerate(names)
    )
    limits = '<feedrate-per-second value="40" units="Centimeters"/><acceleration-per-second-2 value="3000"/>'
    docks = "".join(
        f"<nozzle-tip id='{id}' name='tip {id}'>{at('changer-start-location', 9, 90)}</nozzle-tip>" for id in "ABCD"
    )
    planner = f'<planner class="{REFERENCE}ReferencePnpJobProcessor$SimplePnpJobPlanner"/>'
    machine = f"""<openpnp-machine>
<!-- kept: µ -->
<machine speed="0.5"><axes><axis id="x">{limits}</axis><axis id="y">{limits}</axis></axes>
 <heads><head><nozzles>{nozzles}</nozzles>{at("park-location", 100, 200)}</head></heads>
 <feeders>{"".join(plain_feeders() if feeders is None else feeders)}</feeders>
 <cameras><camera looking="Up" settle-time-ms="200">{at("head-offsets", 60, 40)}</camera></cameras>
 <part-alignments><part-alignment enabled="true"/></part-alignments>
 <nozzle-tips>{docks}</nozzle-tips>{more}
 {f"<pnp-job-processor {processor}>{planner}</pnp-job-processor>" if processor else ""}
</machine></openpnp-machine>"""
    parts = "".join(
        f'<part id="{id}" package-id="{name}" height="{len(id)}" speed="1.0"/>' for id, name in PARTS.items()
    )
    packages = "".join(f'<package id="{id}">{tips(fit)}</package>' for id, fit in PACKAGES.items())
    return {
        "machine.xml": machine.encode(),
        "parts.xml": f"<openpnp-parts>{parts}</openpnp-parts>".encode(),
        "packages.xml": f"<openpnp-packages>{packages}</openpnp-packages>".encode(),
    }


def placement(id, part, x, y, rotation=0, side="Top", **attributes):
    more = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return (
        f'\n <placement id="{id}" side="{side}" part-id="{part}"{more}>{at("location", x, y, 0, rotation)}</placement>'
    )


def board(*placements, width=40):
    rows = f"<placements>{''.join(placements)}</placements>"
    return f"<openpnp-board>{at('dimensions', width, 30)}{rows}</openpnp-board>".encode()


def child(id, file, x, y, rotation=0, side="Top"):
    return f'<object id="{id}" side="{side}" file-name="{file}">{at("location", x, y, 0, rotation)}</object>'


def flags(tag, entries):
    rows = (
        f"\n<entry><string>{key}</string><boolean>{str(flag).lower()}</boolean></entry>"
        for key, flag in entries.items()
    )
    return f"<{tag}>{''.join(rows)}</{tag}>"


def job(*children, enabled=None, placed=None):
    maps = flags("placed-status-map", placed or {}) + flags("enabled-state-map", enabled or {})
    return (
        f"<openpnp-job><root-panel><children>{''.join(children)}</children></root-panel>{maps}</openpnp-job>".encode()
    )


def simple_job(*placements, side="Top"):
    return {
        "a.job.xml": job(child("Brd1", "C:\\jobs\\a.board.xml", 100, 80, side=side)),
        "a.board.xml": board(*placements),
    }


def random_files(seed):
    """Two or three nozzles in any order, a part on two feeders, and boards and a panel either way up."""
    rng = random.Random(seed)
    names = rng.sample(["N1", "N2", "N3"], rng.choice([2, 2, 3]))
    feeders = [
        *plain_feeders(),
        feeder("spare", "10k", 130, 160, rotation=-90, priority=rng.choice(["Normal", "High"])),
    ]
    files = configuration(
        feeders, names, rng.random() < 0.6, rng.choice(["", 'job-order="Part"', 'job-order="NozzleTips"'])
    )
    rows = [
        placement("FID1", "fiducial", 1, 1, type="Fiducial"),
        placement("R0", "1k", 2, 2),
        placement("B0", "1k", 2, 3, side="Bottom"),
    ]
    for number in range(1, rng.randint(4, 12)):
        place = round(rng.uniform(0, 40), 3), round(rng.uniform(0, 30), 3), rng.choice([0, 90, 215])
        enabled = str(rng.random() > 0.15).lower()
        rows.append(
            placement(f"R{number}", rng.choice([*PARTS]), *place, rng.choice(["Top", "Bottom"]), enabled=enabled)
        )
    sides = [rng.choice(["Top", "Bottom"]) for _ in range(3)]
    copies = child("Brd1", "a.board.xml", 2, 2) + child("Brd2", "a.board.xml", 50, 45, -90, sides[0])
    files["boards/a.board.xml"] = board(*rows)
    files["boards/a.panel.xml"] = (
        f"<openpnp-panel>{at('dimensions', 90, 50)}<children>{copies}</children></openpnp-panel>".encode()
    )
    children = [child("Brd1", "/home/someone/a.board.xml", 60, 70, rng.uniform(-180, 180), sides[1])]
    children += [child("Pnl1", "boards/a.panel.xml", 160, 90, 12.5, sides[2])] * (seed % 3 > 0)
    files["a.job.xml"] = job(*children, enabled={"Brd1⇒R1": False, "Brd1⇒R2": True}, placed={"Brd1⇒R0": True})
    return files
