"""Two chip mounters and a fine-pitch placer, with few slots and one spare reel of the commonest parts."""

from planning.kinds.component_allocation.model import AllocationMachine, AllocationPart, ComponentAllocationProblem


def example() -> ComponentAllocationProblem:
    chip = {"mounter 1": 0.12, "mounter 2": 0.15, "placer": 0.4}
    small_ic = {"mounter 2": 0.35, "placer": 0.6}
    return ComponentAllocationProblem(
        kind="component_allocation",
        machines=[
            AllocationMachine(id="mounter 1", setup_time=3, slots=3),
            AllocationMachine(id="mounter 2", setup_time=3, slots=5),
            AllocationMachine(id="placer", setup_time=4.5, slots=8),
        ],
        parts=[
            AllocationPart(id="100nF 0402", count=96, times=chip, max_feeders=2),
            AllocationPart(id="10k 0402", count=58, times=chip, max_feeders=2),
            AllocationPart(id="1uF 0603", count=22, times=chip, max_feeders=1),
            AllocationPart(id="LED 0603", count=9, times=chip, max_feeders=1),
            AllocationPart(id="74HC595", count=6, times=small_ic, slots=2, max_feeders=1),
            AllocationPart(id="STM32F405", count=1, times={"placer": 1.8}, slots=3),
            AllocationPart(id="USB-C", count=2, times={"placer": 1.5}, slots=3),
        ],
    )
