"""The range of temperatures that a run cannot leave."""

import math

import numpy as np

from flashpy.arrays import Floats
from flashpy.kernel.records import HEAT, NONE, Action
from flashpy.model.rule_set import RuleSet
from flashpy.model.thermal import ThermalLayout

# Of the range. An iterative linear solve leaves more noise than elimination does.
COLUMN_SLACK, SECTION_SLACK = 1e-7, 1e-4
UNBOUNDED = -math.inf, math.inf


def temperature_bounds(
    rule_set: RuleSet, thermal: ThermalLayout | None, initial: Floats
) -> tuple[float, float]:
    """Those of the start and the boundaries, unless a heat flux or moving latent heat can pass them."""
    if thermal is None or "vapour" in rule_set.spec.physics or thermal.nodes["clapeyron"].any():
        return UNBOUNDED
    extremes = [initial[HEAT].min(), initial[HEAT].max()]
    for rule in rule_set.rules:
        record = rule.record
        given, drive = rule.contacts["temperature"], record["inflow_temperature_drive"]
        if record["field"] == HEAT:
            given, drive = rule.contacts["value"], record["drive"]
        is_flux = record["field"] == HEAT and record["action"] in (Action.FLUX, Action.ENERGY)
        if is_flux or record["takes_latent_heat"]:
            return UNBOUNDED
        if drive != NONE:
            values = rule_set.drives[drive].series.values
            extremes += given.min() + values.min(), given.max() + values.max()
    slack = (COLUMN_SLACK if len(rule_set.mesh.axes) == 1 else SECTION_SLACK) * np.ptp(extremes)
    return (min(extremes) - slack, max(extremes) + slack) if slack else UNBOUNDED
