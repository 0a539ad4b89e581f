"""Walking a tree of folders."""

import os
from collections.abc import Iterator
from pathlib import Path


def walk(root: Path) -> Iterator[tuple[Path, list[str], list[str]]]:
    """As os.walk, but sorted. It follows links, except back up the tree, and hides no unreadable folder."""

    def fail(error: OSError) -> None:
        raise error

    for name, folders, files in os.walk(root, onerror=fail, followlinks=True):
        here = Path(name)
        folders[:] = sorted(each for each in folders if not _leads_back(here / each))
        yield here, folders, sorted(files)


def _leads_back(path: Path) -> bool:
    target = path.resolve()
    is_link = target != path.parent.resolve() / path.name  # is_symlink would miss Windows' junctions
    return is_link and any(above.resolve().is_relative_to(target) for above in path.parents)
