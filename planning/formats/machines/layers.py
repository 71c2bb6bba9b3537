"""An order that a file insists on, as the layers of its parts."""

from collections.abc import Collection, Sequence

MAX_LAYER = 1000


def layers_of(stages: Sequence[Collection[str]]) -> dict[str, int]:
    """Each stage names the parts that it places. A part has one layer, so stages that share a part become one."""
    last = {part: index for index, stage in enumerate(stages) for part in stage}
    layers: dict[str, int] = {}
    layer = open_until = 0
    for index, stage in enumerate(stages):
        if stage and index > open_until and layers:
            layer = min(layer + 1, MAX_LAYER)
        for part in stage:
            layers.setdefault(part, layer)
            open_until = max(open_until, last[part])
    return layers
