"""Files of machine code in the user's cache folder."""

import hashlib
import os
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from platformdirs import user_cache_path

from flashpy.files.locking import try_lock

LONGEST_WAIT = 300.0  # s, for another process that may have been suspended while it compiled


def stored_code(name: str, build: Callable[[], bytes], on_compile: Callable[[], None]) -> bytes:
    """Of processes that start together, one builds and the rest wait for it. Without locks, each builds."""
    path = Path(os.environ.get("FLASHPY_CACHE_DIR") or user_cache_path("flashpy")) / f"{name}.kernels"
    if code := _read(path):
        return code
    on_compile()
    with _turn_to_build(path):
        if not (code := _read(path)):
            code = build()
            _write(path, code)
    return code


@contextmanager
def _turn_to_build(path: Path) -> Iterator[None]:
    with ExitStack() as stack:
        with suppress(OSError):  # with no cache to write in, every run compiles
            path.parent.mkdir(parents=True, exist_ok=True)
            lock = stack.enter_context(path.with_suffix(".lock").open("ab"))
            deadline = time.monotonic() + LONGEST_WAIT
            while not (try_lock(lock) or _read(path) or time.monotonic() > deadline):
                time.sleep(0.1)
        yield


def _read(path: Path) -> bytes | None:
    """None unless the file is whole: running damaged code would crash."""
    try:
        content = path.read_bytes()
    except OSError:
        return None
    return content[32:] if hashlib.sha256(content[32:]).digest() == content[:32] else None


def _write(path: Path, code: bytes) -> None:
    # Machines that share the folder may share process numbers too.
    draft = path.with_suffix(f".{os.urandom(8).hex()}")
    with suppress(OSError):
        try:
            draft.write_bytes(hashlib.sha256(code).digest() + code)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
