"""Made-up Charmhigh and Neoden programs, and what each machine would do with a file, read apart from the product."""

import random
from typing import NamedTuple

PARTS = [("100n", "0603"), ("10k", "0402"), ("LED red", "0805"), ("1N4148", "SOD-323"), ("MCU", "LQFP-48")]


class Landing(NamedTuple):
    ref: str
    part: str
    x: float
    y: float
    angle: float


def _rows(rng, feeders, heads):
    """References repeat now and then, as on a flattened panel."""
    for number in range(rng.randint(3, 24)):
        ref, feeder = f"R{rng.choice([number, number, 1])}", rng.choice(feeders)
        place = round(rng.uniform(1, 90), 2), round(rng.uniform(1, 60), 2), rng.choice([0, 90, -90, 180, 45.5, -0.01])
        yield ref, feeder, rng.randint(1, heads), *place, number != 1 and rng.random() < 0.2


def _joined(rng, lines):
    return "".join(line + rng.choice(["\r\n", "\r\n", "\n"]) for line in lines).encode()


def charmhigh(seed):
    rng = random.Random(seed)
    stations = [*rng.sample([*range(1, 23), *range(36, 58)], 4), 25]
    pad = rng.choice([",", ", "])
    lines = ["separated", "FILE,other.dpv", "PCBFILE,x", "DATE,2025/01/02", "TIME,03:04:05", "PANELYPE,1", ""]
    lines.append("Table,No.,ID,DeltX,DeltY,FeedRates,Note,Height,Speed,Status,SizeX,SizeY")
    for number, (station, part) in enumerate(zip(stations, PARTS, strict=True)):
        cells = "Station", number, station, station / 100, -station / 100, 4, " ".join(part), number, 0, 6, 0, 0
        lines.append(pad.join(map(str, cells)))
    lines += ["Table,No.,ID,IntervalX,IntervalY,NumX,NumY", "Panel_Array,0,1,95,0,2,1", ""]
    lines.append("Table,No.,ID,PHead,STNo.,DeltX,DeltY,Angle,Height,Skip,Speed,Explain,Note")
    for number, (ref, station, head, x, y, angle, skip) in enumerate(_rows(rng, stations, 2)):
        name = " ".join(PARTS[stations.index(station)])
        cells = "EComponent", number, 100 + number, head, station, x, y, angle, 0.5, 6 + skip, 0, ref, name
        lines.append(pad.join(map(str, cells)))
    return _joined(rng, [*lines, "", "PcbCalib,0,0,0,1", "CalibPoint,0,1,3.5,4.5,E100", "Mystery,0,\xe9"])


def neoden_4(seed):
    rng = random.Random(seed)
    feeders = [*rng.sample(range(1, 49), 4), 90]
    lines = ["#Feeder,Feeder ID,Type,Nozzle,X,Y,Angle,Footprint,Value"]
    for feeder, (value, package) in zip(feeders, PARTS, strict=True):
        place = f"411.2,{13 * feeder + 70},{rng.choice([90, 0])}" if feeder < 20 else f"25.1,{13 * feeder - 240},-90.00"
        start = f"stack,{feeder},0,1234,{place}" if feeder < 49 else f"stack,{feeder},1,4,200,300,0"
        end = "4,50,40,No,No," if feeder < 49 else "2,2,220,320,1,1,No,No,"
        lines.append(f"{start},{package},{value},1.5,100,{feeder / 10},100,No,-40,1,80,{end}")
    lines += [
        "pcb,Manual,Lock,100,100,350,150,Front,10,10,0,",
        "mirror,150.5,120.25,0,No,",
        "mirror,250.5,120.25,0,No,",
    ]
    lines.append("#SMD,Feeder ID,Nozzle,Name,Value,Footprint,X,Y,Rotation,Skip")
    for ref, feeder, head, x, y, angle, skip in _rows(rng, feeders, 4):
        value, package = PARTS[feeders.index(feeder)]
        lines.append(f"comp,{feeder},{head},{ref},{value},{package},{x},{y},{angle},{'Yes' if skip else 'No'},")
    return _joined(rng, lines)


def yy1(rows, changes=()):
    """Each row is (ref, value, package, x, y, angle, head, feeder, skip), each change (before, head, drop, pick up)."""
    lines = ["NEODEN,YY1,P&P FILE,,,", ",,,", "PanelizedPCB,UnitLength,0,UnitWidth,0,Rows,1,Columns,1,", ",,,"]
    lines += ["Fiducial,1-X,3,1-Y,4,OverallOffsetX,0,OverallOffsetY,0,", ",,,"]
    for number in range(4):
        switch, change = ("ON", changes[number]) if number < len(changes) else ("OFF", (1, 1, 1, 1))
        lines.append(
            "NozzleChange,{},BeforeComponent,{},Head{},Drop,Station{},PickUp,Station{},".format(switch, *change)
        )
    lines += [
        ",,,",
        "Designator,Comment,Footprint,Mid X(mm),Mid Y(mm) ,Rotation,Head ,FeederNo,Speed,Pick,Place,Mode,Skip",
    ]
    lines += [",".join(map(str, (*row[:-1], 100, 0, 0, 1, int(row[-1])))) for row in rows]
    return "".join(line + "\r\n" for line in lines).encode()


def neoden_yy1(seed):
    """Half of them change head 1's nozzle for the large parts, and back again."""
    rng = random.Random(seed)
    feeders = [*rng.sample(range(1, 53), 4), 60]
    rows = [
        (ref, *PARTS[feeders.index(feeder)], x, y, angle, head - (seed % 4 == 0), feeder, skip)
        for ref, feeder, head, x, y, angle, skip in _rows(rng, feeders[:4], 2)
    ]
    if seed % 2 == 0:
        return yy1(rows)
    large = [(f"U{number}", *PARTS[4], 10 * number, 70, 90, 1, 60, False) for number in (1, 2)]
    last = ("J1", "socket", "USB", 5, 80, 0, 1, 61, False)
    return yy1([*rows, *large, last], [(len(rows) + 1, 1, 1, 2), (len(rows) + 3, 1, 2, 1)])


def cells(content, name=None):
    rows = [[cell.strip() for cell in line.split(",")] for line in content.decode("latin-1").splitlines()]
    return [row for row in rows if name in (None, row[0])]


def run_charmhigh(content):
    """Each of these gives what lands where, the skipped references, and the nozzles that each part gets."""
    reels = {row[2]: (row[6], row[7]) for row in cells(content, "Station")}
    landed, skipped, nozzles = [], [], set()
    for number, row in enumerate(cells(content, "EComponent")):
        assert int(row[1]) == number
        angle = float(row[7]) + 180 * (int(row[4]) >= 36)
        assert -180 <= float(row[7]) <= 180
        landing = Landing(row[11], reels[row[4]], float(row[5]), float(row[6]), round(angle % 360, 6))
        (skipped if int(row[9]) & 1 else landed).append(landing)
        if not int(row[9]) & 1:
            nozzles.add((landing.part, row[3]))
    return sorted(landed), sorted(skipped), nozzles


def run_neoden_4(content):
    stacks, rows = {row[1]: row for row in cells(content, "stack")}, cells(content, "comp")
    board = cells(content, "mirror")[0]
    across, up = float(board[1]) - float(rows[0][6]), float(board[2]) - float(rows[0][7])
    landed, skipped, nozzles = [], [], set()
    for row in rows:
        stack = stacks[row[1]]
        in_tape = 180 * (20 <= int(row[1]) <= 48)
        angle = round((in_tape + float(row[8]) - float(stack[6])) % 360, 6)
        x, y = round(float(row[6]) + across, 6), round(float(row[7]) + up, 6)
        landing = Landing(row[3], (stack[8], stack[11]), x, y, angle)
        (skipped if row[9] == "Yes" else landed).append(landing)
        if row[9] != "Yes":
            nozzles.add((landing.part, row[2]))
    return sorted(landed), sorted(skipped), nozzles


def run_neoden_yy1(content):
    lines = cells(content)
    changes = [row for row in cells(content, "NozzleChange") if row[1] == "ON"]
    start = {"Head1": "a", "Head2": "b", "Station1": None, "Station2": "c", "Station3": "d"}
    now, landed, skipped, nozzles, reels = dict(start), [], [], set(), {}
    for number, row in enumerate(lines[12:], 1):
        for change in (change for change in changes if int(change[3]) == number):
            assert now[change[6]] is None
            now[change[6]] = now[change[4]]
            now[change[4]], now[change[8]] = now[change[8]], None
        assert reels.setdefault(row[7], row[1]) == row[1]
        side = "left" if int(row[7]) <= 26 else "right"
        landing = Landing(row[0], (row[1], side), float(row[3]), float(row[4]), float(row[5]))
        (skipped if row[12] == "1" else landed).append(landing)
        if row[12] != "1":
            nozzles |= {(landing.part, now[f"Head{head}"]) for head in (row[6].strip("0") or "12")}
    assert now == start
    return sorted(landed), sorted(skipped), nozzles
