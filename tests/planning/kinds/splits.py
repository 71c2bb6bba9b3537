"""For brute force over the kinds that share counts out."""

from itertools import product


def splits(count, among):
    """Every way to share a count among some names, as lists of (name, share) without the zeros."""
    return [
        [(name, share) for name, share in zip(among, shares, strict=True) if share]
        for shares in product(range(count + 1), repeat=len(among))
        if sum(shares) == count
    ]
