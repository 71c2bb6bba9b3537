import pytest

from app.reports import answer
from tests.app.reports import plans
from tests.app.reports.reading import report_of


@pytest.mark.parametrize(
    ("plan", "weak"), [(plans.changeover, True), (plans.radial_sequencer, True), (plans.placement, False)]
)
def test_a_gap_says_where_the_bound_is_weak_by_nature(plan, weak):
    assert (answer.WEAK_BOUND in report_of(plan()).text) == weak
