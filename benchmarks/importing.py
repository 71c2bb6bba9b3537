"""Times imports of growing size, and one against a full library: `python -m benchmarks.importing`.

Exits with 1 if 50,000 rows take 3 s or more, or if the time per row grows by half from the least to the most rows.
"""

import random
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from app.collector import collect_rarely
from planning.factory import Part
from planning.factory.limits import MAX_PARTS
from planning.formats import ImportSettings, Upload, import_board

SIZES = (12_500, 25_000, 50_000, 100_000)
TARGET_ROWS, TARGET_SECONDS, LINEAR_WITHIN = 50_000, 3, 1.5
PACKAGES = ("R_0402_1005Metric", "R_0603_1608Metric", "R_0805_2012Metric")


class Row(NamedTuple):
    ref: str
    value: str
    package: str
    x: float
    y: float
    rotation: int
    side: str


def rows(count: int) -> Iterator[Row]:
    """Of 600 parts."""
    rng = random.Random(count)
    for number in range(1, count + 1):
        x, y, side = rng.uniform(0, 450), rng.uniform(0, 400), rng.choice(("top", "bottom"))
        yield Row(
            f"R{number}", f"{rng.randint(1, 200)}k 1%", rng.choice(PACKAGES), x, y, rng.randrange(0, 360, 90), side
        )


def quoted_csv(count: int) -> tuple[Upload, Upload | None]:
    lines = (f'"{r.ref}","{r.value}","{r.package}",{r.x:.4f},{r.y:.4f},{r.rotation},{r.side}' for r in rows(count))
    return _upload("Ref,Val,Package,PosX,PosY,Rot,Side", *lines), None


def aligned_text(count: int) -> tuple[Upload, Upload | None]:
    lines = (
        f"{r.ref:<9}{r.value:<12}{r.package:<20}{r.x:>10.4f}{r.y:>10.4f}{r.rotation:>6}  {r.side}" for r in rows(count)
    )
    return _upload(
        "## Unit = mm", "# Ref    Val         Package                   PosX      PosY   Rot  Side", *lines
    ), None


def csv_with_bom(count: int) -> tuple[Upload, Upload | None]:
    lines = (f"{r.ref},{r.x:.4f}mm,{r.y:.4f}mm,{r.side},{r.rotation}" for r in rows(count))
    bom = (f"{r.value},{r.ref},{r.package}" for r in rows(count))
    return _upload("Designator,Mid X,Mid Y,Layer,Rotation", *lines), _upload("Comment,Designator,Footprint", *bom)


def described_bom(count: int) -> tuple[Upload, Upload | None]:
    """Each row has a description, and a column that only its cells explain."""
    file, _ = quoted_csv(count)
    bom = (f"{r.ref},{r.value},RES SMD {r.value} thick film,{50 if r.side == 'top' else 75} V" for r in rows(count))
    return file, _upload("Designator,Value,Description,Limit", *bom)


def all_different(count: int) -> tuple[Upload, Upload | None]:
    """Each row is a part of its own, up to the most that a board may have."""
    lines = (
        f'"{r.ref}","{number % MAX_PARTS / 100}k 1%","{PACKAGES[0]}",{r.x:.4f},{r.y:.4f},{r.rotation},{r.side}'
        for number, r in enumerate(rows(count))
    )
    return _upload("Ref,Val,Package,PosX,PosY,Rot,Side", *lines), None


def _upload(*lines: str) -> Upload:
    return Upload("board", "\n".join(lines).encode())


def seconds(make: Callable[[int], tuple[Upload, Upload | None]], count: int, library: Sequence[Part] = ()) -> float:
    """Processor time, so that other work on the machine counts for little."""
    file, bom = make(count)
    started = time.process_time()
    imported = import_board([file], bom, ImportSettings(), library)
    taken = time.process_time() - started
    if sum(placement.fit for placement in imported.board.placements) != count:
        raise RuntimeError(f"{make.__name__} lost rows")
    return taken


def main() -> int:
    collect_rarely()
    met = True
    print(f"{'rows':<14}" + "".join(f"{size:>10,}" for size in SIZES) + "   growth of the time per row")
    for make in (quoted_csv, aligned_text, csv_with_bom, described_bom, all_different):
        times = {size: seconds(make, size) for size in SIZES}
        growth = (times[SIZES[-1]] / SIZES[-1]) / (times[SIZES[0]] / SIZES[0])
        met &= times[TARGET_ROWS] < TARGET_SECONDS and growth < LINEAR_WITHIN
        print(f"{make.__name__:<14}" + "".join(f"{taken:>8.2f} s" for taken in times.values()) + f"   {growth:.2f}")
    library = [Part(id=f"P{n}", value=f"{n / 100}k 1%", package=PACKAGES[n % 3]) for n in range(MAX_PARTS)]
    taken = seconds(quoted_csv, 1000, library)
    print(f"1,000 rows against {MAX_PARTS:,} distinct parts in the same packages: {taken:.2f} s")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
