"""Names for the columns of all a run's time series, when they stand in one table."""

_PREFIXES = {"water_details": "detail", "probes": "probe", "sections": "section", "fronts": "front"}


def term_name(stem: str, column: str) -> str:
    """Such as "water surface evaporation" or "probe deep temperature"."""
    return f"{_PREFIXES.get(stem, stem.removesuffix('_budget'))} {column}"


def is_budget(stem: str) -> bool:
    return stem.endswith("_budget")


def stem_of(prefix: str) -> str:
    """The series that the first word of a term's name stands for."""
    return next((stem for stem, word in _PREFIXES.items() if word == prefix), f"{prefix}_budget")
