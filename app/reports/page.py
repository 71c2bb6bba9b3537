"""Puts a report together as one page that needs nothing else."""

from base64 import b64encode
from hashlib import sha256
from importlib import import_module
from importlib.resources import files

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from app.reports import answer
from app.reports.blocks import View
from app.reports.markup import css_string
from planning.core.model import Model


def _asset(name: str) -> str:
    return (files("app.reports") / "assets" / name).read_text(encoding="utf-8")


STYLE, SCRIPT = Markup(_asset("report.css") + _asset("sheets.css")), Markup(_asset("report.js"))
TEMPLATE = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True).from_string(_asset("report.html"))

REPORT_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'; "
    f"script-src 'sha256-{b64encode(sha256(SCRIPT.encode()).digest()).decode()}'"
)
"""The page's Content-Security-Policy. The page carries it too, so that it holds for a saved copy."""


def render_report(name: str | None, problem: Model, result: answer.AnyResult) -> str:
    view: View = import_module(f"app.reports.views.{result.kind}").view(problem, result)
    sections = [*view.sections, *answer.hand_placement(result), answer.progress(result, view.measure)]
    return TEMPLATE.render(
        name=name,
        view=view,
        headlines=[answer.objective(result, view.measure), answer.saving(result), answer.gap(result)],
        comparison=answer.comparison(result),
        warnings=[*view.warnings, *answer.cautions(result)],
        sections=sorted(sections, key=lambda section: section.handout),
        tables=result.tables,
        footer=css_string(f"{view.heading}: {view.subject}"[:110]),
        policy=REPORT_POLICY,
        style=STYLE,
        script=SCRIPT,
    )
