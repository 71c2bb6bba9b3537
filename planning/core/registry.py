"""The kinds of problem. Each name is a folder whose `__init__` defines `KIND`."""

from importlib import import_module

from planning.core.errors import Fault, InvalidInput
from planning.core.kind import AnyKind

KIND_NAMES = (
    "placement",
    "production_plan",
    "changeover",
    "line_assignment",
    "component_allocation",
    "module_configuration",
    "head_assignment",
    "nozzle_selection",
    "radial_sequencer",
)


def kind_named(name: object) -> AnyKind:
    if name not in KIND_NAMES:
        raise InvalidInput([Fault(path="problem.kind", message=f"`kind` must be one of {', '.join(KIND_NAMES)}")])
    kind: AnyKind = import_module(f"planning.kinds.{name}").KIND
    return kind


def all_kinds() -> list[AnyKind]:
    return [kind_named(name) for name in KIND_NAMES]
