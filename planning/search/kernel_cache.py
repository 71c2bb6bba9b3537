"""Where compiled kernels are kept: a file for each, which is either whole or ignored.

numba notices an edit to a kernel's own file, but not to a callee's in another file. So a file's name holds a hash of
the kernel's module and of all that it imports from this package.
"""

import hashlib
import os
import re
import sys
import tempfile
import uuid
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path

import numba

_PACKAGE = Path(__file__).resolve().parents[1]
_IMPORT = re.compile(r"^from planning\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)


class KernelCache:
    """One module's kernels. They are read from any of the `folders`, and saved in the first that takes them."""

    def __init__(self, module: Path) -> None:
        # Hashed now: by the first call, an upgrade may have replaced the sources that this process has loaded.
        self._stem, self._digest = module.stem, _digest(module)

    def load(self, key: str) -> bytes | None:
        for folder in folders():
            with suppress(OSError, zlib.error):  # zlib's checksum tells a damaged file
                return zlib.decompress((folder / self._name(key)).read_bytes())
        return None

    def save(self, key: str, content: bytes) -> None:
        for folder in folders():
            partial = folder / f"{uuid.uuid4().hex}.partial"
            try:
                folder.mkdir(parents=True, exist_ok=True)
                partial.write_bytes(zlib.compress(content, 1))
                partial.replace(folder / self._name(key))
                return
            except OSError:
                with suppress(OSError):
                    partial.unlink()

    def _name(self, key: str) -> str:
        return f"{self._stem}-{hashlib.sha256((self._digest + key).encode()).hexdigest()[:32]}"


@cache
def folders() -> list[Path]:
    found = [Path(numba.config.CACHE_DIR or _PACKAGE / "__pycache__" / "kernels")]
    with suppress(RuntimeError):  # a user id without a home
        found.append(Path.home() / ".cache" / "reelplan" / "kernels")
    with suppress(OSError):
        found.append(_private_folder())
    return found


def lock_file(name: str) -> Path:
    """The same for all of a user's processes that would find each other's kernels."""
    place = hashlib.sha256(f"{folders()[0]} {bool(numba.config.BOUNDSCHECK)}".encode()).hexdigest()[:12]
    return _private_folder() / f"{place}-{name}.lock"


def _private_folder() -> Path:
    """The user's own, among the temporary files. What is loaded from it is run, so nobody else may write there."""
    user = os.getuid() if hasattr(os, "getuid") else None  # on Windows all temporary files are the user's own
    folder = Path(tempfile.gettempdir(), f"reelplan-kernels-{user}")
    folder.mkdir(0o700, exist_ok=True)
    status = folder.lstat()
    if user is not None and (status.st_uid != user or status.st_mode & 0o022):
        raise PermissionError(f"others can write to {folder}")
    return folder


@cache
def _digest(module: Path) -> str:
    module = module.resolve()
    digest = hashlib.sha256(f"{numba.__version__} {sys.version_info[:2]} {bool(numba.config.BOUNDSCHECK)}".encode())
    digest.update("/".join(module.parts[len(_PACKAGE.parts) :]).encode())
    for source in sorted(_sources(module, set()) - {Path(__file__).resolve()}):
        digest.update(_text(source).encode())
    return digest.hexdigest()


def _sources(module: Path, found: set[Path]) -> set[Path]:
    if module.is_file() and module not in found:
        found.add(module)
        for dotted, names in _IMPORT.findall(_text(module)):
            base = _PACKAGE.joinpath(*dotted.split("."))
            for imported in [base, *(base / name for name in re.findall(r"\w+", names))]:
                _sources(imported.with_suffix(".py"), found)
    return found


@cache
def _text(source: Path) -> str:
    return source.read_text(encoding="utf-8")
