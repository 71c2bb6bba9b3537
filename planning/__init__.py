"""Reelplan's optimisation library. Only the names in `__all__` are public."""

from planning.core.errors import Fault, IllegalStart, Impossible, InvalidInput, NoPlanFound, PlanningError, Violation
from planning.core.options import Options
from planning.core.result import Evaluation, Result
from planning.core.solve import evaluate, solve
from planning.factory import (
    Axis,
    Bank,
    Board,
    ChipShooter,
    Feeder,
    Gantry,
    Line,
    LoadedFeeder,
    Machine,
    Motion,
    Nozzle,
    Outline,
    Panel,
    Part,
    Placement,
    Point,
)
from planning.kinds.changeover.model import ChangeoverBreakdown, ChangeoverProblem, ChangeoverSolution
from planning.kinds.component_allocation.model import (
    ComponentAllocationBreakdown,
    ComponentAllocationProblem,
    ComponentAllocationSolution,
)
from planning.kinds.head_assignment.model import HeadAssignmentBreakdown, HeadAssignmentProblem, HeadAssignmentSolution
from planning.kinds.line_assignment.model import LineAssignmentBreakdown, LineAssignmentProblem, LineAssignmentSolution
from planning.kinds.module_configuration.model import (
    ModuleConfigurationBreakdown,
    ModuleConfigurationProblem,
    ModuleConfigurationSolution,
)
from planning.kinds.nozzle_selection.model import (
    NozzleSelectionBreakdown,
    NozzleSelectionProblem,
    NozzleSelectionSolution,
)
from planning.kinds.placement.model import Cycle, Pick, PlacementBreakdown, PlacementProblem, Program
from planning.kinds.production_plan.breakdown import ProductionPlanBreakdown
from planning.kinds.production_plan.model import (
    LineSchedule,
    Order,
    PlannedRun,
    ProductionPlanProblem,
    ProductionPlanSolution,
)
from planning.kinds.radial_sequencer.model import (
    RadialSequencerBreakdown,
    RadialSequencerProblem,
    RadialSequencerSolution,
)

__all__ = [
    "Axis",
    "Bank",
    "Board",
    "ChangeoverBreakdown",
    "ChangeoverProblem",
    "ChangeoverSolution",
    "ChipShooter",
    "ComponentAllocationBreakdown",
    "ComponentAllocationProblem",
    "ComponentAllocationSolution",
    "Cycle",
    "Evaluation",
    "Fault",
    "Feeder",
    "Gantry",
    "HeadAssignmentBreakdown",
    "HeadAssignmentProblem",
    "HeadAssignmentSolution",
    "IllegalStart",
    "Impossible",
    "InvalidInput",
    "Line",
    "LineAssignmentBreakdown",
    "LineAssignmentProblem",
    "LineAssignmentSolution",
    "LineSchedule",
    "LoadedFeeder",
    "Machine",
    "ModuleConfigurationBreakdown",
    "ModuleConfigurationProblem",
    "ModuleConfigurationSolution",
    "Motion",
    "NoPlanFound",
    "Nozzle",
    "NozzleSelectionBreakdown",
    "NozzleSelectionProblem",
    "NozzleSelectionSolution",
    "Options",
    "Order",
    "Outline",
    "Panel",
    "Part",
    "Pick",
    "Placement",
    "PlacementBreakdown",
    "PlacementProblem",
    "PlannedRun",
    "PlanningError",
    "Point",
    "ProductionPlanBreakdown",
    "ProductionPlanProblem",
    "ProductionPlanSolution",
    "Program",
    "RadialSequencerBreakdown",
    "RadialSequencerProblem",
    "RadialSequencerSolution",
    "Result",
    "Violation",
    "evaluate",
    "solve",
]
