"""Names for the columns of all a run's time series, when they stand in one table."""

from flashpy.results.summary import Summary

_PREFIXES = {"water_details": "detail", "probes": "probe", "sections": "section", "fronts": "front"}


def term_name(stem: str, column: str) -> str:
    """Such as "water surface evaporation" or "probe deep temperature"."""
    return f"{_PREFIXES.get(stem, stem.removesuffix('_budget'))} {column}"


def is_budget(stem: str) -> bool:
    return stem.endswith("_budget")


def amount_moved(summary: Summary, stem: str) -> float:
    """What a budget's relative balance error is a share of, or 0 if that is not known.

    The budget's terms may not show it, since water can come and go by one boundary.
    """
    share = summary["balance_errors"].get(stem.removesuffix("_budget"))
    return abs(summary["totals"][stem]["error"] or 0.0) / share if share else 0.0


def stem_of(prefix: str) -> str:
    """The series that the first word of a term's name stands for."""
    return next((stem for stem, word in _PREFIXES.items() if word == prefix), f"{prefix}_budget")
