"""A lock on an open file. The system drops it when the process dies, so it is never stale."""

import sys
from typing import BinaryIO


def try_lock(file: BinaryIO) -> bool:
    """False if another process holds the lock. Where the file system has no locks, everyone gets it."""
    try:
        if sys.platform == "win32":
            import msvcrt

            file.seek(2**30)  # a locked byte cannot be read, so lock one past the end
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:
        pass
    return True
