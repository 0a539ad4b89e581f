"""Deleting and replacing files, all or none.

Windows lets nobody rename, replace or delete a file that a program such as Excel has open.
"""

import errno
import os
import shutil
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

PATIENCE = 1.0  # s; a virus scanner holds a new file for a moment
_BIN = ".flashpy-deleting-"


class Blocked(OSError):
    """A file that cannot be changed for now. The message gives the cure."""

    def __init__(self, path: Path | str, reason: str | None) -> None:
        super().__init__(
            f"Cannot change {path}: {reason or 'it is in use'}. "
            "Close any program that has it open, such as Excel, or lift its protection."
        )


def refuse_blocked(paths: Iterable[Path]) -> None:
    """Find out, without changing them, that files cannot be replaced."""
    for path in filter(Path.is_file, paths):
        move(path, path)
        try:
            path.open("r+b").close()
        except OSError as error:
            if error.errno == errno.EPERM:  # immutable; a file that is only read-only can be replaced
                raise Blocked(path, error.strerror) from None


def move(source: Path, target: Path) -> None:
    deadline = time.monotonic() + PATIENCE
    while True:
        try:
            source.replace(target)
            return
        except OSError as error:
            if not isinstance(error, PermissionError) and error.errno != errno.EBUSY:
                raise
            if time.monotonic() > deadline:
                raise Blocked(target if target.exists() else source, error.strerror) from None
        time.sleep(PATIENCE / 10)


@contextmanager
def moved_when_whole(scratch: Path, target: Path) -> Iterator[Path]:
    """The scratch file takes the target's name if the block succeeds, and is deleted if not."""
    try:
        yield scratch
        move(scratch, target)
    except BaseException:
        scratch.unlink(missing_ok=True)
        raise


def swap(folder: Path, leaving: Iterable[Path], arriving: Sequence[tuple[Path, Path]] = ()) -> None:
    """Delete some files below a folder, then move others, in order. If one step fails, all are undone."""
    leaving = [path for path in leaving if os.path.lexists(path) and not path.is_dir()]
    if not leaving and not arriving:
        return
    refuse_blocked(leaving)
    waste = folder / f"{_BIN}{os.urandom(4).hex()}"
    waste.mkdir()
    binned = [(path, waste / str(row)) for row, path in enumerate(leaving)]
    try:
        with ExitStack() as undoing:
            for source, target in (*binned, *arriving):
                move(source, target)
                undoing.callback(move, target, source)
            undoing.pop_all()
    finally:
        with suppress(OSError):
            waste.rmdir()
    for path in folder.glob(f"{_BIN}*"):  # a kill may have left another
        shutil.rmtree(path, ignore_errors=True)
