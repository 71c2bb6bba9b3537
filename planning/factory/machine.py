"""Placement machines, with their banks, feeders and nozzles."""

import math
from collections.abc import Iterable, Mapping
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from planning.core.model import Coordinate, Count, Id, Length, Model, Position, Quantity, Rate, Seconds, require_unique
from planning.factory.limits import MAX_BANKS, MAX_HEADS, MAX_NOZZLES, MAX_SLOTS
from planning.factory.motion import XY, Motion, Point
from planning.factory.part import Part, Supply

ROUNDING = 1e-6
"""Millimetres or slots that are put down to floating point."""


class SpareFeeder(Model):
    """A reel on a spare cart."""

    slot: Position
    """The lowest slot that it takes, counted from 1."""
    part: Id


class Trolley(Model):
    """Makes a bank a cart, with one spare cart that is kitted beside the running line."""

    exchange_time: Seconds
    """Seconds for the two carts to change places."""
    spare: list[SpareFeeder] = Field(default=[], max_length=MAX_SLOTS)
    """What the spare cart holds now."""


class Bank(Model):
    """A straight row of feeder slots. A feeder that stands anywhere is a bank of one slot."""

    id: Id
    first_slot: Point
    """The pick point of slot 1, in mm."""
    pitch: Point
    """From one slot to the next, in mm."""
    slots: int = Field(ge=1, le=MAX_SLOTS)
    slot_width: float = Field(default=8, ge=0.1, le=10_000)
    """The feeder width that one slot takes, in mm."""
    supplies: list[Supply] = Field(default=["tape", "stick"], min_length=1, max_length=3)
    """The kinds of feeder that it takes."""
    pick_delay: Seconds = 0
    """Seconds added to each stroke that begins here, as for a drag pin or a tray shuttle."""
    feed_time: Seconds = 0
    """Seconds before a feeder has its next part ready."""
    trolley: Trolley | None = None

    @model_validator(mode="after")
    def _spare_within_bank(self) -> Self:
        for index, feeder in enumerate(self.trolley.spare if self.trolley else []):
            if feeder.slot > self.slots:
                raise ValueError(f"trolley.spare[{index}]: bank {self.id!r} has no slot {feeder.slot}")
        return self

    def takes(self, part: Part) -> bool:
        """Whether the part may be picked from here."""
        return part.supply in self.supplies and (not part.banks or self.id in part.banks)

    def slots_for(self, part: Part) -> int:
        return max(1, math.ceil(part.feeder_width / self.slot_width - ROUNDING))

    def pick_point(self, slot: int, part: Part) -> XY:
        steps = slot - 1 + (self.slots_for(part) - 1) / 2
        return self.first_slot.x + steps * self.pitch.x, self.first_slot.y + steps * self.pitch.y


class Nozzle(Model):
    """A type of nozzle."""

    id: Id
    min_size: Length | None = None
    """The smallest body that it holds, in mm."""
    max_size: Length | None = None
    """The largest body that it holds, in mm."""
    count: Quantity | None = None
    """How many the machine has; without it, enough."""
    changeable: bool = True
    """If false, it sits only on one of the `fixed_heads`."""
    heads: list[Position] | None = Field(default=None, min_length=1, max_length=MAX_HEADS)
    """The heads that may carry it; without this, all."""

    @model_validator(mode="after")
    def _sizes_in_order(self) -> Self:
        if self.min_size is not None and self.max_size is not None and self.min_size > self.max_size:
            raise ValueError(f"nozzle {self.id!r} has a min_size above its max_size")
        return self

    def fits(self, part: Part) -> bool:
        if part.nozzles:
            return self.id in part.nozzles
        largest = math.inf if self.max_size is None else self.max_size
        return part.size is None or (self.min_size or 0) <= part.size <= largest


class Feeder(Model):
    """A reel in a bank."""

    bank: Id
    slot: Position
    """The lowest slot that it takes, counted from 1."""
    part: Id

    @property
    def key(self) -> tuple[str, int, str]:
        return self.bank, self.slot, self.part


class LoadedFeeder(Feeder):
    """A reel that is on the machine now."""

    locked: bool = False
    """It stays where it is in every plan."""


class _HeadRules(Model):
    """Only a gantry has these. A chip shooter takes them at their defaults, so that one form can describe either."""

    head_offsets: list[Point] | None = Field(default=None, max_length=MAX_HEADS)
    """Gantry: each head's place on the arm, in mm, instead of `head_pitch`."""
    head_order: Literal["free", "rising", "listed"] = "free"
    """Gantry: `rising` picks and places by rising head, as OpenPnP does; `listed` places in the order picked."""
    nozzle_stop_time: Seconds = 0
    """Gantry: seconds added once whenever any nozzle changes, as when an operator does it."""
    max_nozzle_changes: Count | None = None
    """Gantry: for one board, counting each head, and the changes back for the next board."""
    idle_heads_change: bool = True
    """Gantry: if false, a head changes its nozzle only in a cycle in which it picks, as in OpenPnP."""
    camera_per_head: bool = False
    """Gantry: each part is carried over the camera in turn, and each takes `camera_time`."""


class _Machine(Model):
    id: Id
    heads: int = Field(ge=1, le=MAX_HEADS)
    motion: Motion
    banks: list[Bank] = Field(min_length=1, max_length=MAX_BANKS)
    nozzles: list[Nozzle] = Field(default=[], max_length=MAX_NOZZLES)
    """Without any, the machine holds every part and changes nothing."""
    loaded: list[LoadedFeeder] = Field(default=[], max_length=MAX_SLOTS)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        require_unique((bank.id for bank in self.banks), "bank")
        require_unique((nozzle.id for nozzle in self.nozzles), "nozzle")
        if self.slots > MAX_SLOTS:
            raise ValueError(f"the banks have {self.slots:,} slots; the limit is {MAX_SLOTS:,}")
        slots = {bank.id: bank.slots for bank in self.banks}
        for index, feeder in enumerate(self.loaded):
            if feeder.slot > slots.get(feeder.bank, 0):
                raise ValueError(f"loaded[{index}]: the machine has no slot {feeder.slot} in a bank {feeder.bank!r}")
        return self

    @property
    def slots(self) -> int:
        return sum(bank.slots for bank in self.banks)

    @property
    def locked(self) -> list[LoadedFeeder]:
        return [feeder for feeder in self.loaded if feeder.locked]

    def can_place(self, part: Part) -> bool:
        return not part.manual and self.has_nozzle_for(part) and any(bank.takes(part) for bank in self.banks)

    def pickable(self, feeders: Iterable[Feeder], parts: Mapping[str, Part]) -> list[Feeder]:
        """Those of its feeders that stand where their part may be picked from."""
        banks = {bank.id: bank for bank in self.banks}
        return [feeder for feeder in feeders if feeder.part in parts and banks[feeder.bank].takes(parts[feeder.part])]

    def has_nozzle_for(self, part: Part) -> bool:
        return not self.nozzles or any(nozzle.fits(part) for nozzle in self.nozzles)

    def fitting_nozzles(self, parts: Iterable[Part]) -> dict[str, frozenset[str]]:
        """The ids of the nozzles that fit each part."""
        alike: dict[object, frozenset[str]] = {}
        fitting = {}
        for part in parts:
            if (body := (part.size, *part.nozzles)) not in alike:
                alike[body] = frozenset(nozzle.id for nozzle in self.nozzles if nozzle.fits(part))
            fitting[part.id] = alike[body]
        return fitting


class Gantry(_HeadRules, _Machine):
    """An arm that carries its heads between the feeders and a board at rest."""

    type: Literal["gantry"]
    home: Point
    """Where the arm starts and ends, in mm."""
    board_origin: Point
    """Where the corner of the board's outline lies, in mm."""
    head_pitch: Coordinate = 0
    """From one head to the next along x, in mm; 0 for a revolver."""
    fixed_heads: list[Position] = Field(default=[], max_length=MAX_HEADS)
    """Heads that keep their nozzle throughout a program."""
    pick_time: Seconds = 0
    """Seconds for each pick stroke."""
    place_time: Seconds = 0
    """Seconds for each placement."""
    pick_tolerance: Length | None = None
    """How far off, in mm, a head may be and still pick in the same stroke; without it, each pick is its own stroke."""
    camera: Point | None = None
    """Where the arm goes between picking and placing, in mm."""
    camera_time: Seconds = 0
    """Seconds in each cycle that carries a part with `vision`."""
    nozzle_changer: Point | None = None
    """Where the arm goes to change nozzles, in mm."""
    nozzle_change_time: Seconds = 0
    """Seconds for each head that changes."""

    @model_validator(mode="after")
    def _heads_exist(self) -> Self:
        named = {f"nozzles[{index}].heads": nozzle.heads or [] for index, nozzle in enumerate(self.nozzles)}
        for field, heads in {"fixed_heads": self.fixed_heads, **named}.items():
            if (head := max(heads, default=1)) > self.heads:
                raise ValueError(f"{field} names head {head}, but the machine has {self.heads}")
        if self.head_offsets is not None and len(self.head_offsets) != self.heads:
            raise ValueError(f"head_offsets has {len(self.head_offsets)} points for {self.heads} heads")
        return self

    @property
    def offsets(self) -> list[XY]:
        """Of each head: it reaches a point when the arm is at that point less its offset."""
        if self.head_offsets:
            return [offset.xy for offset in self.head_offsets]
        return [(head * self.head_pitch, 0.0) for head in range(self.heads)]

    @property
    def limits_nozzles(self) -> bool:
        """Whether it may be unable to place, in one program, parts that it has nozzles for."""
        choosy = any(nozzle.heads or not nozzle.changeable for nozzle in self.nozzles)
        return bool(self.nozzles) and (choosy or bool(self.fixed_heads) or self.max_nozzle_changes is not None)

    def may_carry(self, head: int, nozzle: Nozzle) -> bool:
        return (nozzle.heads is None or head in nozzle.heads) and (nozzle.changeable or head in self.fixed_heads)


class ChipShooter(_HeadRules, _Machine):
    """A turret that turns between a moving feeder carrier and a moving table."""

    type: Literal["chip_shooter"]
    carrier_speed: Rate
    """In mm/s."""
    index_time: Seconds
    """Seconds for the turret to turn by one head."""

    @model_validator(mode="after")
    def _is_a_turret(self) -> Self:
        if self.heads % 2:
            raise ValueError(f"a chip shooter has an even number of heads, not {self.heads}")
        if len(self.banks) != 1 or self.banks[0].pitch.y != 0:
            raise ValueError("a chip shooter has one bank, along x")
        given = [name for name, field in _HeadRules.model_fields.items() if getattr(self, name) != field.default]
        given += [f"banks[0].{name}" for name in ("pick_delay", "feed_time") if getattr(self.banks[0], name)]
        given += [f"nozzles[{index}].heads" for index, nozzle in enumerate(self.nozzles) if nozzle.heads]
        if given:
            raise ValueError(f"only a gantry has {', '.join(given)}; a chip shooter does not")
        return self

    @property
    def gap(self) -> int:
        """How many parts ride the turret between the one being picked and the one being placed."""
        return self.heads // 2 - 1


Machine = Annotated[Gantry | ChipShooter, Field(discriminator="type")]
