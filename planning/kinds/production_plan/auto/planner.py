"""Takes plans through the stages, and keeps the best. The methods differ in which stages they use, and for how long."""

from collections.abc import Callable, Sequence
from itertools import count

from planning.kinds.placement.auto.cooling import mix_of, shares_of
from planning.kinds.production_plan.auto.cycle_times import CycleTimes
from planning.kinds.production_plan.auto.improvement import Improver
from planning.kinds.production_plan.auto.instance import Instance
from planning.kinds.production_plan.auto.plain_schedule import PlainSchedule, run_time
from planning.kinds.production_plan.auto.plan import Plan, Run, SetUp, runs_of
from planning.kinds.production_plan.auto.schedule.annealer import Annealer, Scheduler, Score
from planning.kinds.production_plan.auto.schedule.cooling import anneal
from planning.kinds.production_plan.auto.schedule.metropolis import Move
from planning.kinds.production_plan.auto.set_ups import LineBuilder
from planning.kinds.production_plan.auto.solution import Writer
from planning.kinds.production_plan.least_time import LeastTimes
from planning.kinds.production_plan.model import ProductionPlanSolution
from planning.search.budget import Budget
from planning.search.kernel import Array
from planning.search.rng import new_rng

RESCHEDULING_HEAT = 0.2
SURE_MARGIN = 8
"""No plain plan takes so many times as long as good programs and full changeovers would."""


class Planner:
    """`load_weight` is what a second of feeder work counts, where any other second of a line counts 1."""

    def __init__(
        self,
        instance: Instance,
        budget: Budget,
        load_weight: float = 1.0,
        seed: int = 0,
        threads: int = 1,
        offer: Callable[[ProductionPlanSolution], object] = lambda _: None,
    ) -> None:
        self.instance, self.budget, self.load_weight = instance, budget, load_weight
        self._seed, self._threads, self._offer, self._streams = seed, threads, offer, count()
        self.times, self.scheduler, self._writer = (
            CycleTimes(instance, budget),
            Scheduler(instance, load_weight),
            Writer(instance),
        )
        self.best: Plan | None = None
        self.best_score = Score(float("inf"), float("inf"))
        self.after_first_plan: Callable[[], None] | None = None
        self._offered: Plan | None = None

    def plain(self) -> Plan:
        """The baseline. Where kitting is no slower than loading, every cart is exchanged for each run but the first."""
        plan = []
        for line, set_ups in zip(self.instance.lines, PlainSchedule(self.times).complete({}), strict=True):
            carts = ((1 << len(line.equipment.carts)) - 1) * (0 < line.line.feeder_time >= line.line.kitting_seconds)
            built = LineBuilder(self.times, line, 1.0, new_rng(0)).build_plainly(set_ups)
            plan.append([s if s.is_verbatim or not index else SetUp(s.runs, carts) for index, s in enumerate(built)])
        return plan

    def overruns(self, plan: Plan) -> bool:
        """Timing a large plan takes seconds, so it is done only if some line's limit is anywhere near."""
        in_doubt = any(
            SURE_MARGIN * sum(sum(run_time(self.times, line, Run(run.side, run.quantity))) for run in runs_of(set_ups))
            + self.scheduler.tables.on_line["release"][line.number].max()
            + self.scheduler.tables.process_times.max() * len(set_ups)
            > line.time_limit
            or line.line.available_time is not None
            for line, set_ups in zip(self.instance.lines, plan, strict=True)
        )
        return in_doubt and self.scheduler.score(plan).overtime > 0

    def programs_matter(self, plan: Plan) -> bool:
        """False if slots make no difference, and no other programs could make any run of the plan quicker."""
        least = LeastTimes(self.instance.work)
        return any(speeds.slowing for speeds in self.times.speeds.values()) or any(
            line.panel_time(run.side, run.built.cycle_time)
            > line.panel_time(run.side, least.cycle(line.line, run.side.order, run.side.side)) * (1 + 1e-9)
            for line, set_ups in zip(self.instance.lines, plan, strict=True)
            for run in runs_of(set_ups)
            if not run.verbatim
        )

    def share_of_programs(self, plan: Plan) -> float:
        """Of the time in which a plan's panels are made, the share in which machines and not stations are slowest."""
        exposed = whole = 1e-9
        for line, set_ups in zip(self.instance.lines, plan, strict=True):
            for run in (run for run in runs_of(set_ups) if not run.verbatim):
                time = line.panel_time(run.side, self.times.expected(line, run.side))
                whole += run.panels * time
                exposed += run.panels * time * (time > line.line.station_time(run.side.order.board))
        return exposed / whole

    def schedule(self, start: Plan, budget: Budget, slowing: float = 1.0) -> Plan:
        """Stage 1. `slowing` scales what sharing a set-up is expected to cost."""
        return self._anneal(lambda: Annealer(self.scheduler, start, self.times, slowing), None, budget, 1.0)

    def build(self, schedule: Plan, budget: Budget, is_plain: bool = False) -> Plan:
        """Stages 2 and 3."""
        return self._on_each_line(
            schedule, budget, lambda own, part: own.build(schedule[own.line.number], part, is_plain)
        )

    def improve(self, plan: Plan, budget: Budget) -> Plan:
        """Stage 4, on the programs."""

        def improved(builder: LineBuilder, part: Budget) -> Sequence[SetUp]:
            improver = Improver(self.scheduler, builder, plan)
            improver.improve(part)
            return improver.set_ups

        return self._on_each_line(plan, budget, improved)

    def reschedule(self, plan: Plan, budget: Budget, only_carts: bool = False) -> Plan:
        """Stage 4, on the order of the runs."""
        mix = mix_of({Move.CHOOSE_CARTS: 1}) if only_carts else None
        return self._anneal(lambda: Annealer(self.scheduler, plan), mix, budget, RESCHEDULING_HEAT)

    def keep(self, plan: Plan) -> Score:
        if (score := self.scheduler.score(plan)) < self.best_score:
            self.best, self.best_score = plan, score
        return score

    def offer_best(self) -> None:
        if self.best is not self._offered and self.best is not None and not self.best_score.overtime:
            self._offered = self.best
            self._offer(self.solution(self.best))
            if (then := self.after_first_plan) is not None:
                self.after_first_plan = None
                then()

    def solution(self, plan: Plan) -> ProductionPlanSolution:
        annealer = Annealer(self.scheduler, plan, is_timed=False)
        return self._writer.write(annealer.best_plan(), annealer.state.feeders.held_from)

    def _rng(self) -> Array:
        return new_rng(self._seed, next(self._streams))

    def _anneal(self, new_annealer: Callable[[], Annealer], mix: Array | None, budget: Budget, heat: float) -> Plan:
        annealers, rngs = zip(*((new_annealer(), self._rng()) for _ in range(self._threads)), strict=True)
        moves = annealers[0].mix() if mix is None else mix
        budget.side_by_side(
            self._threads, lambda thread, own: anneal(annealers[thread], rngs[thread], moves, own, heat)
        )
        best = min(annealers, key=lambda annealer: annealer.best_score)
        return best.best_plan()  # type: ignore[no-any-return]

    def _on_each_line(self, plan: Plan, budget: Budget, work: Callable[[LineBuilder, Budget], Sequence[SetUp]]) -> Plan:
        """Each thread takes some lines. Threads to spare join in on the programs."""
        busy = [line for line in self.instance.lines if plan[line.number]]
        lanes, done = min(self._threads, len(busy)), list(plan)
        builders = [
            LineBuilder(self.times, line, self.load_weight, self._rng(), self._threads // lanes) for line in busy
        ]
        efforts = [self._effort(builder, plan[builder.line.number]) for builder in builders]
        queues: list[list[int]] = [[] for _ in range(lanes)]
        for index in sorted(range(len(busy)), key=lambda index: -efforts[index]):
            min(queues, key=lambda queue: sum(efforts[other] for other in queue)).append(index)

        def lane(thread: int, own: Budget) -> None:
            for index, part in zip(queues[thread], shares_of(own, [efforts[i] for i in queues[thread]]), strict=True):
                done[busy[index].number] = work(builders[index], part)

        budget.side_by_side(lanes, lane)
        return done

    def _effort(self, builder: LineBuilder, set_ups: Sequence[SetUp]) -> float:
        """Lateness makes even a free line's time worth something."""
        worth = builder.line.worth + 0.2 * max(line.worth for line in self.instance.lines)
        return worth * sum(builder.effort(set_up.runs) for set_up in set_ups if not set_up.is_verbatim) + 1e-30
