"""Where compiled kernels are kept.

numba notices an edit to a kernel's own file, but not to a callee's in another file. So each module's kernels are cached
in a folder named by a hash of that module and of all that it imports from this package.
"""

import hashlib
import re
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numba

_PACKAGE = Path(__file__).resolve().parents[1]
_IMPORT = re.compile(r"^from planning\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def cache_folder(module: Path) -> Path | None:
    digest = hashlib.sha256(f"{numba.__version__} {sys.version_info[:2]} {bool(numba.config.BOUNDSCHECK)}".encode())
    digest.update("/".join(module.parts[len(_PACKAGE.parts) :]).encode())
    for source in sorted(_sources(module, set()) - {Path(__file__).resolve()}):
        digest.update(_text(source).encode())
    root = _cache_root()
    return None if root is None else root / f"{module.stem}-{digest.hexdigest()[:16]}"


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


@cache
def _cache_root() -> Path | None:
    """The first writable of: numba's configured folder, the install, the user's cache. With none, nothing is cached."""
    places: list[Callable[[], Path]] = [
        lambda: _PACKAGE / "__pycache__" / "kernels",
        lambda: Path.home() / ".cache" / "reelplan" / "kernels",
    ]
    if numba.config.CACHE_DIR:
        places.insert(0, lambda: Path(numba.config.CACHE_DIR))
    for place in places:
        try:
            place().mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=place()).close()
        except (OSError, RuntimeError):
            continue
        return place()
    return None
