import json
import shutil
from collections import Counter
from contextlib import closing
from pathlib import Path

import pytest

from app.handlers.jobs import evaluation, submit
from app.settings import Settings
from app.store import Store
from app.store.jobs import JobFilter
from app.store.migrate import migrate
from planning.core.errors import InvalidInput
from planning.core.registry import KIND_NAMES
from tests.harness.mutations import mutations

SOLVED = max((Path(__file__).parents[1] / "releases").glob("*/reelplan.sqlite"))
COUNT = 150


@pytest.mark.parametrize("kind", KIND_NAMES)
def test_an_odd_value_anywhere_is_accepted_or_refused_but_never_crashes(kind, tmp_path):
    shutil.copy(SOLVED, tmp_path)
    store = Store(Settings(data_dir=tmp_path))
    with closing(store.database):
        migrate(store.database)
        [(_, job)] = store.jobs.page(JobFilter("succeeded", kind), None, 1)
        problem, solution = json.loads(store.jobs.problem(job.id)), json.loads(store.jobs.result(job.id))["solution"]
        for work, request in [(submit, {"problem": problem}), (evaluation, {"problem": problem, "solution": solution})]:
            accepted = Counter(is_accepted(work, store, body) for body in mutations(request, COUNT))
            assert accepted.keys() == {True, False}


def is_accepted(work, store, body):
    try:
        work(store, body)
    except InvalidInput:
        return False
    return True
