import os
import shutil
import subprocess
import sys
from pathlib import Path

import planning

CALLER = """
from planning.callee import factor
from planning.search.kernel import kernel

@kernel
def scaled(x):
    return x * factor()
"""
CALLEE = """
from planning.search.kernel import kernel

@kernel
def factor():
    return {}
"""


def test_an_edit_to_a_callee_in_another_file_is_not_missed_by_the_cache(tmp_path):
    package = tmp_path / "planning"
    (package / "search").mkdir(parents=True)
    (package / "__init__.py").touch()
    for name in ("kernel.py", "kernel_cache.py", "numba_internals.py"):
        shutil.copy(Path(planning.__file__).parent / "search" / name, package / "search")
    (package / "caller.py").write_text(CALLER)
    probe = "from planning.caller import scaled; print(scaled(10), len(scaled.stats.cache_hits))"
    env = {**os.environ, "PYTHONDONTWRITEBYTECODE": "1", "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    answers = []
    for factor in (2, 2, 3):
        (package / "callee.py").write_text(CALLEE.format(factor))
        answers.append(subprocess.check_output([sys.executable, "-c", probe], cwd=tmp_path, env=env, text=True).split())
    assert answers == [["20", "0"], ["20", "1"], ["30", "0"]]
