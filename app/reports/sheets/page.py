"""The sheets as sections of the report, and on a page of their own."""

from collections.abc import Callable, Iterator
from typing import Literal

from markupsafe import Markup

from app.reports.blocks import MAX_HANDOUT_TEXT, Section, handout, note
from app.reports.markup import tag
from app.reports.sheets.carts import cart_sheets
from app.reports.sheets.changeovers import changeover_sheets
from app.reports.sheets.hand_placement import hand_placement_lists
from app.reports.sheets.pick_list import pick_lists
from app.reports.sheets.plan import Plan, PlanResult, Sheet
from app.reports.standalone import standalone_page
from planning.kinds.production_plan.model import ProductionPlanProblem

SheetKind = Literal["pick-list", "carts", "changeovers", "hand-placement"]

KINDS: dict[SheetKind, tuple[str, Callable[[Plan], Iterator[Sheet]]]] = {
    "pick-list": ("Pick lists", pick_lists),
    "carts": ("Carts to kit", cart_sheets),
    "changeovers": ("Changeover sheets", changeover_sheets),
    "hand-placement": ("Hand placement lists", hand_placement_lists),
}


def sections(problem: ProductionPlanProblem, result: PlanResult) -> list[Section]:
    """One for each kind of sheet that the plan has."""
    plan = Plan(problem, result)
    found = [(title, _within_limit(sheets(plan))) for title, sheets in KINDS.values()]
    return [Section(title, content, handout=True) for title, content in found if content]


def render_sheets(
    name: str, problem: ProductionPlanProblem, result: PlanResult, kind: SheetKind | None, line: str | None
) -> str:
    plan = Plan(problem, result, line)
    sheets = [_drawn(each, opened=True) for own in ([kind] if kind else KINDS) for each in KINDS[own][1](plan)]
    unfinished = "The search had not ended: the plan may still change." if result.stop_reason is None else None
    content = tag("section", sheets or note("This plan has none."), class_="work-sheets")
    warning = tag("ul", tag("li", unfinished), class_="warnings") if unfinished else None
    return standalone_page(KINDS[kind][0] if kind else "Sheets", name, warning, content)


def _drawn(sheet: Sheet, opened: bool = False) -> Markup:
    return handout(sheet.title, sheet.summary, tag("div", sheet.content, class_="work-sheet"), opened=opened)


def _within_limit(sheets: Iterator[Sheet]) -> Markup:
    kept, size = [], 0
    for sheet in sheets:
        kept.append(_drawn(sheet))
        if (size := size + len(kept[-1])) > MAX_HANDOUT_TEXT / 2 and next(sheets, None) is not None:
            return Markup().join(kept) + note("The rest are left out here. The job's page of sheets has them all.")
    return Markup().join(kept)
