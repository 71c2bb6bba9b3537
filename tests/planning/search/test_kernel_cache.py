import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from planning.search import kernel_cache
from planning.search.kernel_cache import KernelCache

CACHE = KernelCache(Path(kernel_cache.__file__))
AS_ANOTHER_USER = """
import os, sys
from planning.search import kernel_cache, rng

state, is_other = rng.new_rng(0), bool(sys.argv[1:])
if is_other:
    rng.below(state, 2)  # loads the rest of numba, which that user may have no right to read
    kernel_cache.folders.cache_clear()
    os.setuid(54321)
    rng.allowance(state, 1.0)
rng.uniform(state)
print(*(len(kernel.stats.cache_hits) for kernel in (rng.uniform, rng.allowance)))
"""


@pytest.fixture
def folders(tmp_path, monkeypatch):
    places = [tmp_path / "first", tmp_path / "second"]
    monkeypatch.setattr(kernel_cache, "folders", lambda: places)
    return places


def test_a_damaged_file_is_ignored_and_replaced(folders):
    CACHE.save("key", b"code" * 100)
    (file,) = folders[0].iterdir()
    whole = file.read_bytes()
    for damaged in (b"", whole[:-1], whole[:-1] + bytes([whole[-1] ^ 1])):
        file.write_bytes(damaged)
        assert CACHE.load("key") is None
    CACHE.save("key", b"new")
    assert (CACHE.load("key"), CACHE.load("other")) == (b"new", None)


def test_a_failed_write_leaves_nothing_and_goes_to_the_next_folder(folders, monkeypatch):
    def write(path, content, write=Path.write_bytes):
        write(path, content[:3] if path.parent == folders[0] else content)
        if path.parent == folders[0]:
            raise OSError("no space left")

    monkeypatch.setattr(Path, "write_bytes", write)
    CACHE.save("key", b"code")
    assert (list(folders[0].iterdir()), CACHE.load("key")) == ([], b"code")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no shared temporary folder")
def test_a_temporary_folder_that_others_can_write_is_not_used(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    private = kernel_cache.folders.__wrapped__()[-1]
    assert private.parent == tmp_path
    private.chmod(0o777)
    assert private not in kernel_cache.folders.__wrapped__()


@pytest.mark.skipif(not hasattr(os, "getuid") or os.getuid() != 0, reason="only root can become another user")
def test_another_user_reads_a_folder_that_is_not_theirs_and_saves_elsewhere():
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o1777)
        env = os.environ | {"NUMBA_CACHE_DIR": f"{folder}/kernels", "TMPDIR": folder, "HOME": "/nonexistent"}
        runs = [[], ["other"], ["other"]]
        hits = [subprocess.check_output([sys.executable, "-c", AS_ANOTHER_USER, *run], env=env) for run in runs]
    assert [found.split() for found in hits] == [[b"0", b"0"], [b"1", b"0"], [b"1", b"1"]]
