"""The records of the snowpacks that the kernels follow."""

from typing import NamedTuple

from flashpy.kernel.lifetimes import FLAG, INDEX, LINK, Records, constant, lasting, record, scratch

LAYER_SHARES = 0.06, 0.12, 0.22, 0.3, 0.3  # of a pack's depth, from the top
ACCEPTED, TRIAL = range(2)
# The snow on one boundary. A layered one has the drives as far as the pressure, and the other kind the rest.
SNOWFIELD = record(
    first=constant(INDEX),
    end=constant(INDEX),
    **{
        f"{name}_drive": constant(LINK)
        for name in (
            "supply",
            "snowfall",
            "air",
            "sun",
            "sky",
            "vapour",
            "wind",
            "pressure",
            "melt",
            "drying",
            "transfer",
            "depth",
        )
    },
    is_layered=constant(FLAG),
    is_coupled=constant(FLAG),  # to the heat of the ground
    start=constant(),
    until=constant(),
    area=constant(),
    air_height=constant(),
    density=constant(),  # over that of water
    conductivity=constant(),
    active=scratch(FLAG),
    cover=scratch(),
)
SNOW_PLACE = record(node=constant(INDEX), area=constant())
SNOW_PACK = record(
    water=lasting(),  # all of it
    depth=lasting(),
    waiting=lasting(),  # it has left the layers, and not yet reached the ground
    sublimated=lasting(),
    albedo=lasting(),
    skin=lasting(),  # the temperature of its top
    fallen=scratch(),  # these two in this step, rain included
    released=scratch(),
    cover=scratch(),  # its share of the ground
    conductance=scratch(),  # from the ground to this temperature
    temperature=scratch(),
)
SNOW_LAYER = record(
    **dict.fromkeys(("ice", "liquid", "thickness", "temperature"), lasting()),
    **dict.fromkeys(("solved", "stiffness", "conductance"), scratch()),
)
SNOW_LOAD = record(held=lasting(), fallen=scratch(), concentration=scratch())
# Since the start: kept, sublimated and let out.
TALLY = record(gained=lasting(), lost=lasting(), passed=lasting())


class Snow(NamedTuple):
    """Amounts are per area. Packs and layers have an `ACCEPTED` and a `TRIAL` row."""

    fields: Records
    places: Records
    packs: Records
    layers: Records
    outflows: Records  # accounts
    loads: Records  # [carried field, pack]
    washouts: Records  # their accounts of what leaves
    tallies: Records  # [field, snowfield]
