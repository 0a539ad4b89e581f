from collections import Counter
from pathlib import Path

import flashpy


def test_no_module_name_occurs_more_than_twice_outside_the_commands():
    package = Path(flashpy.__file__).parent
    names = Counter(path.stem for path in package.rglob("[!_]*.py") if path.parent != package / "cli")
    assert {name: count for name, count in names.items() if count > 2} == {}
