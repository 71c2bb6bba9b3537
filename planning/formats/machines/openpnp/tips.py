"""Which tips may hold a part, on which nozzle.

Told to follow a job's order, OpenPnP takes the first tip that both nozzle and package list, whatever is mounted. Only
those lists can force another. So plans are made under narrower lists, which leave one tip for a part on each nozzle,
and an export writes them into the configuration where OpenPnP would otherwise choose differently.
"""

from collections import Counter
from collections.abc import Callable, Collection
from functools import cache
from typing import NamedTuple

from planning.formats.machines.openpnp.configuration import Configuration


class TipLists(NamedTuple):
    of_head: list[list[str]]
    of_part: Callable[[str], list[str]]


def listed_tips(configuration: Configuration) -> TipLists:
    of_head = [configuration.tips_of_nozzle(nozzle) for nozzle in configuration.nozzles]
    return TipLists(of_head, cache(configuration.tips_of_part))


def narrowed_tips(configuration: Configuration) -> TipLists:
    of_head, listed = listed_tips(configuration)
    mounted = configuration.mounted
    wanted = sorted({(configuration.package(part).get("id"), *listed(part)) for part in configuration.feeders_of})
    uses = Counter(tip for package, *tips in wanted if package for tip in tips)

    def preference(tip: str) -> tuple[int, int]:
        """A changer makes the most useful tip the best; without one, a mounted tip saves a stop."""
        return (-uses[tip], tip not in mounted) if configuration.has_changer else (tip not in mounted, -uses[tip])

    def leaves_a_choice(tips: Collection[str]) -> bool:
        return any(sum(tip in tips for tip in carried) > 1 for carried in of_head)

    def keep_on(head: int, tip: str) -> None:
        for other, carried in enumerate(of_head):
            if other != head and tip in carried:
                carried.remove(tip)

    if not configuration.has_changer:
        # Or the first nozzle, which never stays empty if it can help, would have the operator bring it this tip.
        for head, tip in enumerate(mounted):
            if tip and any(tip in carried for carried in of_head[:head]):
                keep_on(head, tip)
    for package, *tips in wanted:
        if package and leaves_a_choice(tips):
            shared_out: dict[str, int] = {}
            for head, carried in enumerate(of_head):
                free = [
                    t for t in carried if t in tips and t not in shared_out and (t == mounted[head] or t not in mounted)
                ]
                if free:
                    shared_out[min(free, key=preference)] = head
            for tip, head in shared_out.items() if len(shared_out) > 1 else ():
                keep_on(head, tip)

    @cache
    def of_part(part: str) -> list[str]:
        kept: list[str] = []
        for tip in sorted(listed(part), key=preference):
            if any(tip in carried for carried in of_head) and not leaves_a_choice([*kept, tip]):
                kept.append(tip)
        return [tip for tip in listed(part) if tip in kept]

    return TipLists(of_head, of_part)
