"""Where the example decks and the reference data are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]

# A wheel holds them inside the package; a checkout holds them beside it.
_ROOT = _PACKAGE if (_PACKAGE / "decks").is_dir() else _PACKAGE.parent

DECKS = _ROOT / "decks"
REFERENCE_DATA = _ROOT / "reference_data"
