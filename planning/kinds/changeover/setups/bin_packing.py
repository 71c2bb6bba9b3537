"""Fits one set-up onto an empty bank. Locked feeders cut the bank into stretches, which makes this bin packing."""

import numpy as np

from planning.core.errors import Impossible, NoPlanFound
from planning.kinds.changeover.instance import Instance
from planning.search.budget import Budget
from planning.search.kernel import Array
from planning.search.mip import Mip


class Packer:
    def __init__(self, instance: Instance, budget: Budget) -> None:
        self._instance, self._budget = instance, budget
        self._lengths = np.array([len(stretch) for stretch in instance.stretches], np.int64)
        self._slots = np.concatenate([np.zeros(0, np.int64), *instance.stretches])
        self._known: dict[bytes, Array | None] = {}

    def pack_job(self, job: int) -> Array:
        """A slot for each of the job's parts."""
        name, widths = self._instance.problem.jobs[job].id, self._instance.width[self._instance.needs[job]]
        if (slots := self.pack(widths)) is not None:
            return slots
        if widths.sum() > self._instance.capacity or widths.tobytes() in self._known:
            raise Impossible(f"the feeders of job {name!r} fit between the locked feeders in no arrangement")
        raise NoPlanFound(f"no room between the locked feeders was found for job {name!r} in the time")

    def pack(self, widths: Array) -> Array | None:
        """A slot for each of these falling widths, or None if they do not fit or time ran out."""
        if widths.sum() > self._instance.capacity:
            return None
        if len(self._lengths) <= 1:
            return np.asarray(self._slots[np.cumsum(widths) - widths])
        if widths.tobytes() not in self._known:
            rising, counts = np.unique(widths, return_counts=True)
            sizes, counts = rising[::-1], counts[::-1]
            shares = self._first_fit(sizes, counts)
            if shares is None:
                shares = self._exact_fit(sizes, counts, widths.tobytes())
            if shares is not None:
                self._known[widths.tobytes()] = self._slots_for(sizes, shares)
        return self._known.get(widths.tobytes())

    def _first_fit(self, sizes: Array, counts: Array) -> Array | None:
        """How many feeders of each size go into each stretch."""
        left, shares = self._lengths.copy(), np.zeros((len(sizes), len(self._lengths)), np.int64)
        for size, count, share in zip(sizes, counts, shares, strict=True):
            share[:] = np.diff(np.minimum(np.cumsum(left // size), count), prepend=0)
            left -= share * size
        return shares if shares.sum() == counts.sum() else None

    def _exact_fit(self, sizes: Array, counts: Array, key: bytes) -> Array | None:
        mip = Mip()
        shares = mip.variables((len(sizes), len(self._lengths)), upper=self._lengths // sizes[:, None], integer=True)
        for share, count in zip(shares, counts, strict=True):
            mip.row((share, 1), lower=count, upper=count)
        for share, length in zip(shares.T, self._lengths, strict=True):
            mip.row((share, sizes), upper=length)
        outcome = mip.solve(Budget(self._budget.remaining, halted=self._budget.halted))
        if outcome.status == "infeasible":
            self._known[key] = None
        return None if outcome.values is None else outcome.values[shares].astype(np.int64)

    def _slots_for(self, sizes: Array, shares: Array) -> Array:
        next_free = np.cumsum(self._lengths) - self._lengths
        places = [np.zeros(0, np.int64)]
        for size, share in zip(sizes, shares, strict=True):
            within = np.arange(share.sum()) - np.repeat(np.cumsum(share) - share, share)
            places.append(np.repeat(next_free, share) + size * within)
            next_free += size * share
        return np.asarray(self._slots[np.concatenate(places)])
