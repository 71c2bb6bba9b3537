"""Slots for the feeders of a given order: the iterative multi-tool manager (IMTM) of Raduly-Baka's publication II.

With equal widths and costs it is the keep-needed-soonest rule, which is optimal (Tang and Denardo, 1988).
"""

from typing import NamedTuple

from planning.search.kernel import Array, inline_kernel, kernel

NOWHERE = -1
EMPTY = -1
NEVER = 10**9
PATIENT_SLOTS = 256
"""On a larger bank, feeders are lifted for rearranging in a few batches, since one by one takes cubic time."""
BATCHES = 8


class Bank(NamedTuple):
    reach: Array
    """For each slot, the widest feeder that can start there."""
    width: Array
    weight: Array
    first_slot: Array
    free_start: bool


class Uses(NamedTuple):
    """The parts that each set-up needs, widest first. Set-up `i` has the uses from `bounds[i]` to `bounds[i + 1]`."""

    bounds: Array
    part: Array
    packed: Array
    """A slot for each use, such that its set-up fits on an empty bank."""


class Store(NamedTuple):
    """The manager's state."""

    holder: Array
    """The part in each slot."""
    slot: Array
    """The first slot of each part."""
    due: Array
    """The step at which each part is next needed."""
    next_due: Array
    """For each use, the step of its part's following use."""
    removal: Array
    """For each slot, the cost of removing its feeder at this step."""
    holder_before: Array
    """The bank to go back to when an attempt fails."""


@kernel
def open_store(bank: Bank, uses: Uses, order: Array, store: Store) -> None:
    store.holder.fill(EMPTY)
    store.slot.fill(NOWHERE)
    store.due.fill(NEVER)
    for step in range(len(order) - 1, -1, -1):
        for use in range(uses.bounds[order[step]], uses.bounds[order[step] + 1]):
            store.next_due[use] = store.due[uses.part[use]]
            store.due[uses.part[use]] = step
    for part in range(len(bank.width)):
        if bank.first_slot[part] != NOWHERE:
            put(bank, store.holder, store.slot, part, bank.first_slot[part])


@kernel
def serve(bank: Bank, uses: Uses, order: Array, store: Store, slots: Array, first: int, stop: int) -> None:
    """Runs the steps from `first` up to `stop`, and writes the slot of each of their uses."""
    for step in range(first, stop):
        begin, end = uses.bounds[order[step]], uses.bounds[order[step] + 1]
        parts = uses.part[begin:end]
        if not _insert_rearranging(bank, store, parts, step, len(order)):
            for use in range(begin, end):
                put(bank, store.holder, store.slot, uses.part[use], uses.packed[use])
        for use in range(begin, end):
            part = uses.part[use]
            slots[use], store.due[part] = store.slot[part], store.next_due[use]


@kernel
def find_loads(bank: Bank, uses: Uses, order: Array, slots: Array, store: Store, loads: Array) -> None:
    """Marks the uses that cost a load: those whose feeder is not still in its slot, nor can be there from the start."""
    open_store(bank, uses, order, store)
    touched = store.holder_before
    touched.fill(0)
    for step in range(len(order)):
        for use in range(uses.bounds[order[step]], uses.bounds[order[step] + 1]):
            part = uses.part[use]
            preloaded = bank.free_start and store.due[part] == step
            for offset in range(bank.width[part]):
                preloaded &= touched[along(touched, slots[use], offset)] == 0
                touched[along(touched, slots[use], offset)] = 1
            loads[use] = store.slot[part] != slots[use] and not preloaded
            put(bank, store.holder, store.slot, part, slots[use])


@inline_kernel
def along(row: Array, slot: int, offset: int) -> int:
    """The slot that is `offset` further on. Only on a circular bank does `reach` let a feeder pass the end."""
    return slot + offset - len(row) if slot + offset >= len(row) else slot + offset


@kernel
def put(bank: Bank, holder: Array, slot_of: Array, part: int, slot: int) -> None:
    """Loads or moves a feeder, and takes off those in its way."""
    if slot_of[part] != slot:
        _lift(bank, holder, slot_of, part)
        for offset in range(bank.width[part]):
            covered = along(holder, slot, offset)
            if holder[covered] != EMPTY:
                _lift(bank, holder, slot_of, holder[covered])
            holder[covered] = part
        slot_of[part] = slot


@inline_kernel
def _lift(bank: Bank, holder: Array, slot_of: Array, part: int) -> None:
    if slot_of[part] != NOWHERE:
        for offset in range(bank.width[part]):
            holder[along(holder, slot_of[part], offset)] = EMPTY
        slot_of[part] = NOWHERE


@kernel
def _insert_rearranging(bank: Bank, store: Store, parts: Array, step: int, steps: int) -> bool:
    """The paper's IteratedInsertMultiTool: each failure lifts one more of the job's own feeders, the cheapest."""
    batch = 1 if len(store.holder) <= PATIENT_SLOTS else 1 + len(parts) // BATCHES
    while True:
        for slot in range(len(store.holder)):
            part = store.holder_before[slot] = store.holder[slot]
            store.removal[slot] = 0.0 if part == EMPTY else bank.weight[part] / min(store.due[part] - step, steps)
        if _insert_all(bank, store, parts, step):
            return True
        _go_back(store)
        if not _lift_cheapest(bank, store, parts):
            return False
        for _ in range(batch - 1):
            _lift_cheapest(bank, store, parts)


@kernel
def _insert_all(bank: Bank, store: Store, parts: Array, step: int) -> bool:
    for part in parts:
        if store.slot[part] == NOWHERE:
            slot = _shortest_free_area(bank, store.holder, bank.width[part])
            if slot == NOWHERE:
                slot = _cheapest_removable_area(bank, store, bank.width[part], step)
            if slot == NOWHERE:
                return False
            put(bank, store.holder, store.slot, part, slot)
    return True


@kernel
def _shortest_free_area(bank: Bank, holder: Array, width: int) -> int:
    best, shortest, slot = NOWHERE, NEVER, 0
    while slot < len(holder):
        length = 0
        while length < bank.reach[slot] and holder[along(holder, slot, length)] == EMPTY:
            length += 1
        wrapped_into = slot == 0 and length < len(holder) and bank.reach[-1] > 1 and holder[-1] == EMPTY
        if width <= length < shortest and not wrapped_into:
            best, shortest = slot, length
        slot += length + 1
    return best


@kernel
def _cheapest_removable_area(bank: Bank, store: Store, width: int, step: int) -> int:
    best, least = NOWHERE, float("inf")
    for slot in range(len(store.holder)):
        cost, counted, offset = 0.0, EMPTY, 0
        while offset < width <= bank.reach[slot] and cost < least:
            covered = along(store.holder, slot, offset)
            other = store.holder[covered]
            if other != EMPTY and other != counted:
                if store.due[other] == step:
                    break
                cost, counted = cost + store.removal[covered], other
            offset += 1
        if offset == width and cost < least:
            best, least = slot, cost
    return best


@kernel
def _go_back(store: Store) -> None:
    for part in store.holder:
        if part != EMPTY:
            store.slot[part] = NOWHERE
    for slot, part in enumerate(store.holder_before):
        store.holder[slot] = part
        if part != EMPTY and (store.holder_before[slot - 1] != part or store.slot[part] == NOWHERE):
            store.slot[part] = slot


@kernel
def _lift_cheapest(bank: Bank, store: Store, parts: Array) -> bool:
    cheapest = EMPTY
    for part in parts:
        if store.slot[part] != NOWHERE and (cheapest == EMPTY or bank.weight[part] <= bank.weight[cheapest]):
            cheapest = part
    if cheapest != EMPTY:
        _lift(bank, store.holder, store.slot, cheapest)
    return cheapest != EMPTY
