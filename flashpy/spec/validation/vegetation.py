"""A VEGETATION block's settings against one another."""

from collections.abc import Iterator
from itertools import pairwise

from flashpy.errors import Fault
from flashpy.spec.declaration import settings_of
from flashpy.spec.values import Profile
from flashpy.spec.weather import ROOT_DISTRIBUTIONS, Feddes, Vegetation
from flashpy.spec.words import shown, suggestion

# Each setting of a chain must be below the one before it.
_FEDDES_CHAINS = (
    ("wettest_head", "optimal_head", "high_demand_head", "wilting_head"),
    ("optimal_head", "low_demand_head", "wilting_head"),
    ("high_demand", "low_demand"),
)


def vegetation_faults(vegetation: Vegetation) -> Iterator[Fault]:
    for message, keyword in _findings(vegetation):
        yield Fault(f"vegetation {vegetation.name}: {message}", vegetation.origin_of(keyword))


def _findings(vegetation: Vegetation) -> Iterator[tuple[str, str]]:
    if (vegetation.leaf_area_index is None) == (vegetation.cover is None):
        yield "give it either a LEAF AREA INDEX or a COVER", "COVER"
    depth = vegetation.root_depth
    if all(each == 0 for each in (depth.values if isinstance(depth, Profile) else (depth,))):
        yield "ROOT DEPTH is never above 0; for bare ground, leave VEGETATION out", "ROOT DEPTH"
    if (word := vegetation.root_distribution) not in ROOT_DISTRIBUTIONS:
        cure = suggestion(word, ROOT_DISTRIBUTIONS)
        yield f"unknown ROOT DISTRIBUTION {shown(word)}; {cure}", "ROOT DISTRIBUTION"
    limit = vegetation.moisture_limit
    if isinstance(limit, Feddes):
        keywords = {name: each.keyword for name, each in settings_of(Feddes).items()}
        for chain in _FEDDES_CHAINS:
            for higher, lower in pairwise(chain):
                if getattr(limit, lower) >= getattr(limit, higher):
                    written = lower if keywords[lower] in vegetation.origins else higher
                    yield f"{keywords[lower]} must be below {keywords[higher]}", keywords[written]
    elif (values := limit.curve.values) and (values[-1] > 0 or (len(values) == 1 and values[0] == 0)):
        keyword = settings_of(limit)["curve"].keyword
        yield f"{keyword} needs two or more rows, the last at the wilting point with a factor of 0", keyword
