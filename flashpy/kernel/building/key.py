"""A hash of everything that affects the machine code, found without importing numba."""

import hashlib
import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import llvmlite
import numpy as np
from llvmlite import binding

from flashpy.kernel.building.loading import processor

ROOT = Path(__file__).resolve().parents[3]
BUILDER = "flashpy.kernel.building.builder"

_IMPORT = re.compile(r"(?:from (flashpy[\w.]*) import (\([^)]*|.*)|import (flashpy[\w.]*))")
# These often differ from job to job, and do not reach the kernels.
_IDLE_SETTINGS = {"NUMBA_CACHE_DIR", "NUMBA_NUM_THREADS", "NUMBA_THREADING_LAYER", "NUMBA_OPT"}


def key_of(types: str) -> str:
    """`types` describes the arguments."""
    names = sorted(name for name in os.environ if name.startswith("NUMBA_") and name not in _IDLE_SETTINGS)
    settings = [(name, os.environ[name]) for name in names]
    parts = _installation(), types, settings, _content(Path(".numba_config.yaml"))
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def sources() -> dict[Path, bytes]:
    """The builder, and every file of flashpy that it imports, however indirectly."""
    found: dict[Path, bytes] = {}
    modules, seen = [BUILDER], set()
    while modules:
        if (module := modules.pop()) in seen:
            continue
        seen.add(module)
        stem = ROOT.joinpath(*module.split("."))
        path = stem / "__init__.py" if stem.is_dir() else stem.with_suffix(".py")
        if content := _content(path):
            found[path] = content
            modules += _imports(content.decode())
    return found


def _imports(text: str) -> Iterator[str]:
    for package, names, whole in _IMPORT.findall(text):
        yield package or whole
        if package and ROOT.joinpath(*package.split(".")).is_dir():
            yield from (f"{package}.{name}" for name in re.findall(r"\w+", names))


@cache
def _installation() -> str:
    tools = sys.version_info[:2], np.__version__, llvmlite.__version__, _numba_version()
    machine = binding.get_process_triple(), processor()
    digest = hashlib.sha256(repr((tools, machine)).encode())
    for content in sources().values():
        digest.update(content)
    return digest.hexdigest()


def _numba_version() -> bytes:
    """The file that holds it. Asking importlib.metadata would add a tenth to the time of a short run."""
    spec = find_spec("numba")
    return _content(Path(spec.origin).with_name("_version.py")) if spec and spec.origin else b""


def _content(path: Path) -> bytes:
    with suppress(OSError):
        return path.read_bytes()
    return b""
