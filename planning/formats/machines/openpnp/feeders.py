"""The feeders of machine.xml: what each holds, where it is picked from, and which could exchange their reels."""

import cmath
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from planning.factory.part import Supply
from planning.formats.machines.model import made_unique
from planning.formats.machines.openpnp.document import Element, Location

PRIORITIES = {"High": 2, "Normal": 1, "Low": 0}
FEED_DELAYS = {"Drag": 0.8, "Lever": 0.8, "PushPull": 1.5, "LoosePart": 1.5, "Heap": 4.0, "Blinds": 0.0}
"""Seconds for which the arm is kept, by a word in the class's name."""
STRIP_VISION_DELAY, FEED_DELAY = 0.8, 0.2
TAPE_ATTRIBUTES = ("class", "rotation-in-feeder", "standard-eia-481", "tape-type", "actuator-name")
TAPE_LENGTHS = ("tape-width", "part-pitch", "part-pitch-in-tape", "feed-pitch")
SAME_HEIGHT, SAME_ROW, NEIGHBOURS = 0.3, 5, 45
"""Millimetres."""


@dataclass(frozen=True)
class Feeder:
    element: Element
    bank: str
    part: str
    at: complex
    z: float

    def is_a(self, *words: str) -> bool:
        return _is_a(self.element, *words)

    @property
    def supply(self) -> Supply:
        if self.is_a("Tray", "LoosePart", "Heap"):
            return "tray"
        return "stick" if self.is_a("Tube") else "tape"

    @property
    def priority(self) -> int:
        return PRIORITIES.get(self.element.get("priority"), PRIORITIES["Normal"])

    @property
    def names_its_part(self) -> bool:
        """A slot's part is that of the feeder in it, and a Photon feeder takes its part along to another slot."""
        return not self.is_a("Slot", "Photon")

    @property
    def delay(self) -> float:
        if self.is_a("Strip"):
            return STRIP_VISION_DELAY * self.element.flag("vision-enabled", True)
        otherwise = FEED_DELAY if self.supply == "tape" else 0.0
        return next((delay for word, delay in FEED_DELAYS.items() if self.is_a(word)), otherwise)


def _is_a(element: Element, *words: str) -> bool:
    return any(word in element.get("class").rpartition(".")[2] for word in words)


def _turned(offset: complex, degrees: float) -> complex:
    return offset * cmath.rect(1, math.radians(degrees))


def loaded_feeders(machine: Element) -> Iterator[Feeder]:
    """Those that are enabled and hold a part."""
    elements = machine.all("feeders/feeder")
    names = made_unique((element.get("name") or element.get("id") or "feeder")[:200] for element in elements)
    slots = [slot for slot in _property(machine, "PhotonFeeder.FeederSlots").all("slots/slot") if slot.location().at]
    photon_slots = iter(sorted(slots, key=lambda slot: slot.figure("address")))
    for element, name in zip(elements, names, strict=True):
        if not element.flag("enabled", False):
            continue
        part, location, offset = element.get("part-id"), element.location(), Location()
        if _is_a(element, "Slot"):
            held = _in_slot(machine, element)
            part, offset = held.get("part-id"), held.location("offsets")
        elif _is_a(element, "Photon") and part:
            location, offset = next(photon_slots, element).location(), element.location("offset")
        elif _is_a(element, "Strip"):
            location = _on_strip(element)
        elif _is_a(element, "Tray"):
            location = _in_tray(element)
        elif _is_a(element, "Blinds") and not location.at:
            location = element.location("fiducial-1-location")
        if part:
            yield Feeder(
                element, name, part, location.at + _turned(offset.at, location.rotation), location.z + offset.z
            )


def _property(machine: Element, key: str) -> Element:
    entries = (entry for entry in machine.all("properties/entry") if entry.one("string").text == key)
    return next(entries, Element("")).one("object")


def _in_slot(machine: Element, slot: Element) -> Element:
    banks = (
        bank for bank in machine.all("properties/entry/object/banks/bank") if bank.get("id") == slot.get("bank-id")
    )
    wanted = slot.attributes.get("feeder-id")
    return next(
        (held for bank in banks for held in bank.all("feeders/feeder") if held.get("id") == wanted), Element("")
    )


def _on_strip(strip: Element) -> Location:
    hole = strip.location("reference-hole-location")
    along = strip.location("last-hole-location").at - hole.at
    ahead = strip.figure("feed-count") * strip.length("part-pitch", 4) - 2
    leftwards = strip.length("tape-width", 8) / 2 - 0.5
    at = hole.at + complex(ahead, leftwards) * (along / abs(along) if along else 0)
    return Location(at.real, at.imag, hole.z)


def _in_tray(tray: Element) -> Location:
    first, step, rotated = tray.location(), tray.location("offsets"), _is_a(tray, "RotatedTray")
    names = ("tray-count-cols", "tray-count-rows") if rotated else ("tray-count-x", "tray-count-y")
    columns, rows = (max(1, int(tray.figure(name, 1))) for name in names)
    cell = max(0, min(int(tray.figure("feed-count")), columns * rows - 1))
    if rotated or columns < rows:
        row, column = divmod(cell, columns)
    else:
        column, row = divmod(cell, rows)
    offset = complex(column * step.x, row * step.y)
    at = first.at + (_turned(offset.conjugate(), first.rotation) if rotated else offset)
    return Location(at.real, at.imag, first.z)


def exchangeable(feeders: Sequence[Feeder], is_narrow: Callable[[str], bool]) -> list[list[Feeder]]:
    """Groups in which a reel can move with no change but to `part-id`, and still be picked at the same angle."""
    groups: list[list[Feeder]] = []
    for feeder in sorted(feeders, key=lambda feeder: (round(feeder.at.real / NEIGHBOURS), feeder.at.imag)):
        width_known = feeder.element.one("tape-width") or is_narrow(feeder.part)
        if feeder.supply == "tape" and feeder.names_its_part and width_known and not feeder.is_a("Blinds"):
            group = next((group for group in groups if _belongs(feeder, group)), [])
            if not group:
                groups.append(group)
            group.append(feeder)
    return groups


def _belongs(feeder: Feeder, group: Sequence[Feeder]) -> bool:
    if _tape_settings(feeder) != _tape_settings(group[0]) or abs(feeder.z - group[0].z) > SAME_HEIGHT:
        return False
    # A strip's angle counts from its own direction. Any other's includes the way that it faces, which a row shares.
    apart = (feeder.at - other.at for other in group)
    return feeder.is_a("Strip") or any(abs(d) < NEIGHBOURS and min(abs(d.real), abs(d.imag)) < SAME_ROW for d in apart)


def _tape_settings(feeder: Feeder) -> tuple[object, ...]:
    element = feeder.element
    drag = element.location("feed-end-location").at - element.location("feed-start-location").at
    holes = element.location("hole-2-location").at - element.location("hole-1-location").at
    return (
        *(element.get(name) for name in TAPE_ATTRIBUTES),
        *(element.length(name) for name in TAPE_LENGTHS),
        element.location().rotation % 360,
        element.figure("part-rotation-in-tape"),
        *((round(way.real), round(way.imag)) for way in (drag, holes)),
    )
