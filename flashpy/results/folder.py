"""A folder in which flashpy changes only what it wrote itself.

A hidden ledger lists those files. A name goes into it before the file exists, so the ledger is right
even after a kill. The ledger is also the lock that keeps a second writer out.
"""

import errno
import os
from collections.abc import Iterable
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from typing import Self

from flashpy.errors import refusal
from flashpy.files.locking import try_lock
from flashpy.results.swapping import moved_when_whole, swap

LEDGER = ".flashpy-files"
_SCRATCH = ".flashpy-writing"


class OwnedFolder:
    """Made and locked on entry; unlocked on exit."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.names: set[str] = set()
        self._scratch = path / _SCRATCH

    def __enter__(self) -> Self:
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            self._ledger = (self.path / LEDGER).open("a+b", buffering=0)
        except OSError as error:
            if is_full_disk(error):
                raise
            reason = "a file has that name" if isinstance(error, FileExistsError) else error.strerror
            raise refusal(f"Cannot write in {self.path}: {reason}. Give another folder with --out.") from None
        if not try_lock(self._ledger):
            self._ledger.close()
            cure = "Wait for it, or give another folder with --out."
            raise refusal(f"Another flashpy is writing in {self.path}. {cure}")
        self._ledger.seek(0)
        self.recognise(self._ledger.read().decode(errors="replace").splitlines())
        return self

    def __exit__(self, *exception: object) -> None:
        self._ledger.close()

    def recognise(self, names: Iterable[str]) -> None:
        """Count files as flashpy's. Only plain names count, so a damaged list cannot reach outside."""
        self.names.update(name for name in names if is_plain_name(name))

    def strangers(self) -> list[str]:
        return sorted({entry.name for entry in self.path.iterdir()} - self.names - {LEDGER, _SCRATCH})

    def refuse_strangers(self, names: Iterable[str]) -> None:
        for name in names:
            if name not in self.names:
                _refuse_existing(self.path / name)

    def claim(self, name: str) -> Path:
        path = self.path / name
        if name not in self.names:
            if not is_plain_name(name):
                raise refusal(f"{name!r} cannot be the name of a result file.")
            _refuse_existing(path)
            self.adopt(name)
        return path

    def adopt(self, name: str) -> None:
        if name not in self.names:
            self._ledger.write(f"{name}\n".encode())
            self.names.add(name)

    def replacing(self, name: str) -> AbstractContextManager[Path]:
        """A scratch path to write to. It takes the name only when it is whole."""
        return moved_when_whole(self._scratch, self.claim(name))

    def write(self, name: str, pieces: Iterable[bytes]) -> None:
        with self.replacing(name) as scratch, scratch.open("wb") as file:
            file.writelines(pieces)

    def keep_only(self, names: Iterable[str]) -> None:
        """Delete flashpy's other files, all or none, and sort the ledger so that history leaves no trace."""
        kept = self.names & set(names)
        swap(self.path, (self.path / name for name in [*sorted(self.names - kept), _SCRATCH]))
        self.names = kept
        self._ledger.truncate(0)
        self._ledger.write("".join(f"{name}\n" for name in sorted(kept)).encode())


def _refuse_existing(path: Path) -> None:
    if os.path.lexists(path):
        cure = "Move it, or give another folder with --out."
        raise refusal(f"{path} was not written by flashpy, and would be overwritten. {cure}")


def owned_files(path: Path) -> list[Path]:
    """What flashpy wrote in a folder, which need not exist."""
    if not (path / LEDGER).is_file():
        return []
    with OwnedFolder(path) as folder:
        return [path / name for name in sorted(folder.names)]


def discard(path: Path) -> None:
    """Delete what flashpy wrote in a folder, and the folder too if that leaves it empty."""
    if (path / LEDGER).is_file():
        with OwnedFolder(path) as folder:
            folder.keep_only(())
        (path / LEDGER).unlink()
        with suppress(OSError):
            path.rmdir()


def is_plain_name(name: str) -> bool:
    return bool(name) and name.isprintable() and name[0] != "." and not any(mark in name for mark in "/\\:")


def is_full_disk(error: OSError) -> bool:
    return error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
