"""Each row's identity, from the placement file and the BOM together."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache

from planning.formats.cad.references import prefix_of
from planning.formats.cad.source import Row
from planning.formats.model import Conflict
from planning.formats.packages.spellings import numbers_in_inches
from planning.formats.parts.component import Component
from planning.formats.parts.evidence import Claims, merged
from planning.formats.parts.identity import Identity, identify
from planning.formats.parts.review import conflict
from planning.formats.upload import listing

OUTCOMES = {
    "value": "the BOM's was taken",
    "part number": "the BOM's was taken",
    "description": "the placement file's value was taken",
    "package": "the placement file's pads were taken",
    "mounting": "it is placed by hand unless a column says otherwise",
    "fit": "it is not fitted",
}
CAUSES = {"names": "their names mean copper, ink or a hole", "value": "their values carry a mark for that"}


@dataclass
class Identified:
    identities: list[Identity] = field(default_factory=list)
    """For each row."""
    conflicts: list[Conflict] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def identify_rows(rows: Sequence[Row], refs: Sequence[str], listed: Sequence[Component | None] | None) -> Identified:
    """`refs` are the rows' unique references, and `listed` their rows of the BOM, if there is one."""
    in_inches = numbers_in_inches({row.component.package for row in rows})

    @cache
    def identity_of(placed: Component, in_bom: Component | None, prefix: str) -> tuple[Identity, list[Claims], bool]:
        component, disputes = merged(placed, in_bom, prefix) if in_bom else (placed, [])
        identity = identify(component, prefix, in_inches)
        # A package alone stands for a part, unless a BOM was given and leaves the row out.
        lacks_part = identity.fit and not identity.has_value and (not identity.package or bool(listed and not in_bom))
        identity.fit &= not lacks_part
        return identity, [claims for claims in disputes if identity.fit or claims.about == "fit"], lacks_part

    found, partless, unlisted = Identified(), [], []
    unfitted: dict[str, list[str]] = {}
    disputed: dict[Claims, list[str]] = {}
    for row, ref, in_bom in zip(rows, refs, listed or [None] * len(rows), strict=True):
        identity, disputes, lacks_part = identity_of(row.component, in_bom, prefix_of(row.ref.upper()))
        found.identities.append(identity)
        for claims in disputes:
            disputed.setdefault(claims, []).append(ref)
        if lacks_part:
            partless.append(ref)
        elif listed and identity.fit and not in_bom:
            unlisted.append(ref)
        elif identity.unfitted_by:
            unfitted.setdefault(CAUSES[identity.unfitted_by], []).append(ref)
    for (about, placed, in_list), named in disputed.items():
        found.conflicts.append(conflict(named, about, {"placement file": placed, "BOM": in_list}, OUTCOMES[about]))
    if partless:
        cause = (
            "neither the file nor the BOM gives a part" if listed else "the file gives no part and there is no `bom`"
        )
        found.warnings.append(f"not fitted, as {cause}: {listing(partless)}")
    found.warnings += [f"not fitted, as {cause}: {listing(named)}" for cause, named in unfitted.items()]
    if unlisted:
        found.warnings.append(f"not in the BOM, and fitted with the placement file's part: {listing(unlisted)}")
    return found
