"""Solutes, their chains, and what materials and boundaries say of them."""

import unicodedata
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter

from flashpy.errors import Fault
from flashpy.spec.conditions import CARRIED_IN, DEMANDS, OUTLETS, Boundary, Exchange, Kind
from flashpy.spec.material import ConfinedAquifer, Material, UnconfinedAquifer
from flashpy.spec.run import RunSpec, file_stem
from flashpy.spec.solutes import Solute, base_of
from flashpy.spec.validation.names import LONGEST_IN_A_FILE_NAME
from flashpy.spec.words import Finding, listed, shown, suggestion

_DRY = (Kind.FREE_DRAINAGE, Kind.DEEP_DRAINAGE, Kind.TILE_DRAINS, *OUTLETS, *DEMANDS)
_SUPPLIES = {
    Kind.INFLOW_CONCENTRATION: tuple(kind for kind in Kind if kind.field == "water" and kind not in _DRY),
    Kind.RAIN_CONCENTRATION: (Kind.RAIN, Kind.WEATHER),
    Kind.IRRIGATION_CONCENTRATION: (Kind.IRRIGATION, Kind.IRRIGATE, Kind.WEATHER),
}


def naming_faults(spec: RunSpec) -> Iterator[Fault]:
    """The other checks take these for granted."""
    for solute in spec.solutes:
        try:
            base_of(solute.unit)
        except ValueError as error:
            yield Fault(f"solute {solute.name}: UNIT: {error}", solute.origin_of("UNIT"))
    starts = spec.initial, *(material.initial for material in spec.materials)
    conditions = (each for exchange in (*spec.boundaries, *spec.sources) for each in exchange.conditions)
    named = [(each.solute, each.origin) for each in conditions if each.kind.field == "solutes"]
    named += [(each.solute, each.origin) for start in starts for each in start.concentrations]
    named += [(each.solute, each.origin) for own in spec.materials for each in own.transport.reactions]
    named += [(each.name, each.origin) for solute in spec.solutes for each in solute.parents]
    known = [solute.name for solute in spec.solutes]
    for name, origin in named:
        if name not in known:
            yield Fault(unknown_solute(name, known), origin)


def unknown_solute(name: str, known: list[str]) -> str:
    cure = suggestion(name, known) if known else f"add a block like: SOLUTE {name[:64] or 'nitrate'}, END"
    return f"no SOLUTE is named {shown(name)}; {cure}"


def solute_faults(spec: RunSpec) -> Iterator[Fault]:
    if "solutes" in spec.physics and not spec.solutes:
        yield Fault("SOLVE solutes needs a block like: SOLUTE nitrate, END", spec.origin_of("SOLVE"))
    if "age" in spec.physics and "water" not in spec.physics:
        yield Fault("the age is that of moving water; write SOLVE water AND age", spec.origin_of("SOLVE"))
    yield from _file_faults(spec.solutes)
    yield from _chain_faults(spec.solutes)
    for material in spec.materials if {"solutes", "age"} & set(spec.physics) else ():
        for message, keyword in (*_transport(material), *_aquifer(material)):
            yield Fault(f"material {material.name}: {message}", material.origin_of(keyword))
        yield from _reaction_faults(material)
    for exchange in (*spec.boundaries, *spec.sources):
        yield from _inflow_faults(exchange)


def _file_faults(solutes: tuple[Solute, ...]) -> Iterator[Fault]:
    owners: dict[str, str] = {}
    for solute in solutes:
        other = owners.setdefault(
            unicodedata.normalize("NFKC", file_stem(solute.name)).casefold(), solute.name
        )
        if other.casefold() != solute.name.casefold():
            problem = (
                f"the files of solutes {shown(other)} and {shown(solute.name)} would have the same names"
            )
            yield Fault(f"{problem}; rename one", solute.origin)
        if len(solute.name.encode(errors="replace")) > LONGEST_IN_A_FILE_NAME // 2:
            yield Fault(f"{shown(solute.name)} is too long for the name of a file; shorten it", solute.origin)


def _chain_faults(solutes: tuple[Solute, ...]) -> Iterator[Fault]:
    by_name = {solute.name: solute for solute in solutes}
    try:
        TopologicalSorter({each.name: [link.name for link in each.parents] for each in solutes}).prepare()
    except CycleError as error:
        ring = error.args[1]
        message = f"the chain {' to '.join(ring)} comes back to its start; take out one PARENT"
        yield Fault(message, by_name[ring[0]].origin_of("PARENT"))
    for solute in solutes:
        for index, link in enumerate(solute.parents):
            problem = _link_fault(by_name[link.name], solute)
            if link.name in (each.name for each in solute.parents[:index]):
                problem = f"PARENT {link.name} is given twice; keep one"
            elif link.share <= 0:
                problem = "a YIELD must be above 0"
            if problem:
                yield Fault(f"solute {solute.name}: {problem}", link.origin or solute.origin)


def _link_fault(parent: Solute, daughter: Solute) -> str | None:
    """Both must be countable in atoms, unless both are masses and neither says what an atom weighs."""
    pair = parent, daughter
    for each in pair:
        if each.base == "Bq" and each.half_life is None:
            return f"in a chain, the activity of {each.name} needs its HALF LIFE; give one, or another UNIT"
    if all(each.base == "kg" and each.molar_mass is None for each in pair):
        return None
    lacking = [each.name for each in pair if each.base == "kg" and each.molar_mass is None]
    return f"to convert from {parent.name}, give {lacking[0]} a MOLAR MASS" if lacking else None


def _transport(material: Material) -> Iterator[Finding]:
    own, pores = material.transport, getattr(material.hydraulics, "saturated_water_content", None)
    if own.transverse_dispersivity is not None and own.dispersivity is None:
        yield "TRANSVERSE DISPERSIVITY needs a DISPERSIVITY; add one", "TRANSVERSE DISPERSIVITY"
    if own.immobile_water > 0 and own.exchange_rate is None:
        yield "immobile water needs a line like: EXCHANGE RATE 0.1 1/day", "IMMOBILE WATER CONTENT"
    for keyword, value in {"EXCHANGE RATE": own.exchange_rate, "MOBILE SITES": own.mobile_sites}.items():
        if value is not None and own.immobile_water == 0 and "IMMOBILE WATER CONTENT" not in material.origins:
            yield f"{keyword} needs an IMMOBILE WATER CONTENT; add one, or take this out", keyword
    if own.immobile_water > 0.9 * (pores or material.porosity or 1.0):
        yield (
            "IMMOBILE WATER CONTENT can be at most 90 % of SATURATED WATER CONTENT",
            "IMMOBILE WATER CONTENT",
        )


def _aquifer(material: Material) -> Iterator[Finding]:
    ground = material.hydraulics
    if isinstance(ground, ConfinedAquifer) and ground.thickness is None:
        yield "the speed of its water depends on its THICKNESS; add that", "MODEL"
    if isinstance(ground, ConfinedAquifer | UnconfinedAquifer) and ground.saturated_water_content is None:
        yield "the speed of its water depends on its porosity; add SATURATED WATER CONTENT", "MODEL"
    elif (
        isinstance(ground, UnconfinedAquifer)
        and (ground.saturated_water_content or 0) < ground.specific_yield < 1
    ):
        yield "SPECIFIC YIELD must be at most SATURATED WATER CONTENT", "SPECIFIC YIELD"


def _reaction_faults(material: Material) -> Iterator[Fault]:
    for each in material.transport.reactions:
        problems = []
        sorbs = each.distribution_coefficient != 0 or "DISTRIBUTION COEFFICIENT OF" in each.origins
        if each.distribution_coefficient > 0 and material.transport.bulk_density is None:
            problems.append("sorption needs a line like: BULK DENSITY 1.6 g/cm3")
        shapes = (
            each.exponent != 1,
            each.capacity,
            each.sorption_rate,
            each.equilibrium_share,
            each.sorbed_decay,
        )
        if any(shapes) and not sorbs:
            problems.append(f"nothing of {each.solute} sorbs; add DISTRIBUTION COEFFICIENT OF {each.solute}")
        if each.equilibrium_share is not None and each.equilibrium_share < 1 and each.sorption_rate is None:
            problems.append(f"the other sites need a line like: SORPTION RATE OF {each.solute} 0.1 1/day")
        yield from (Fault(f"material {material.name}: {problem}", each.origin) for problem in problems)


def _inflow_faults(exchange: Exchange) -> Iterator[Fault]:
    owner = f"{type(exchange).__name__.lower()} {exchange.name}: "
    for condition in (each for each in exchange.conditions if each.kind in CARRIED_IN):
        kind, keyword = condition.kind, condition.kind.keyword.removesuffix(" OF")
        is_ponded = (
            kind is Kind.INFLOW_CONCENTRATION and isinstance(exchange, Boundary) and exchange.initial_pond
        )
        if exchange.kinds.isdisjoint(_SUPPLIES[kind]) and not is_ponded:
            water = (
                "an inflow or a head"
                if len(_SUPPLIES[kind]) > 3
                else listed(each.keyword for each in _SUPPLIES[kind])
            )
            cure = f"put it in the block that has {water}, or write MASS INFLOW OF or CONCENTRATION OF"
            yield Fault(
                f"{owner}{keyword} is that of this block's own water, and none enters; {cure}",
                condition.origin,
            )
