"""Two heads and four nozzles: each part's best nozzle costs a change that a fair one would save."""

from planning.kinds.head_assignment.model import BeamHead, GradedPart, HeadAssignmentProblem


def example() -> HeadAssignmentProblem:
    def part(name: str, count: int, distance: float, **suitability: int) -> GradedPart:
        return GradedPart(id=name, count=count, distance=distance, handling_time=0.1, suitability=suitability)

    return HeadAssignmentProblem(
        kind="head_assignment",
        arm_speed=1000,
        heads=[BeamHead(id="left", change_time=1.5), BeamHead(id="right", change_time=1.5)],
        parts=[
            part("100nF 0402", 14, 150, tiny=9, small=5),
            part("10uF 0805", 8, 200, tiny=3, small=9, medium=5),
            part("SOT-23", 5, 200, small=7, medium=9),
            part("SOIC-8", 4, 250, small=1, medium=9, large=5),
            part("LQFP-64", 2, 300, medium=3, large=9),
        ],
    )
