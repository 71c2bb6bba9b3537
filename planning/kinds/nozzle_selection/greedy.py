"""Purchases made from a shopping list, for any budget."""

import numpy as np

from planning.kinds.nozzle_selection.instance import Array, Ladders, Purchase


def even_list(ladders: Ladders) -> Array:
    """A second copy of each nozzle that could use one, then a third, and so on."""
    _, nozzles = np.nonzero(_worth(ladders).T)
    return nozzles


def worth_list(ladders: Ladders) -> Array:
    """The copies that save the most steps for their price come first."""
    worth = _worth(ladders)
    nozzles, copies = np.nonzero(worth)
    return np.asarray(nozzles[np.argsort(ladders.prices[nozzles] / worth[nozzles, copies], kind="stable")])


def buy(ladders: Ladders, shopping_list: Array, budget: float) -> Purchase:
    copies, left = ladders.least.copy(), budget - ladders.price(ladders.least)
    for nozzle, price in zip(shopping_list.tolist(), ladders.prices[shopping_list].tolist(), strict=True):
        if price <= left:
            copies[nozzle] += 1
            left -= price
    return ladders.purchase(copies if ladders.price(copies) <= budget else ladders.least)


def _worth(ladders: Ladders) -> Array:
    """By nozzle and copy: the steps that it would save if its nozzle stayed the slowest."""
    boards, rungs = np.nonzero(ladders.copy)
    nozzles, copies = ladders.nozzle[boards, rungs], ladders.copy[boards, rungs]
    worth = np.zeros((len(ladders.prices), ladders.capacity + 1))
    saved = ladders.batch[boards] * ladders.placements[boards, nozzles] / (copies * (copies - 1))
    np.add.at(worth, (nozzles, copies), saved)
    return worth
