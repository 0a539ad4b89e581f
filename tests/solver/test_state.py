"""The marks on the records tell the truth, and the liquid that a step hands on is conserved."""

import numpy as np
import pytest

from flashpy.kernel.building.cache import CompiledStepper
from flashpy.kernel.lifetimes import Lifetime, marked
from flashpy.kernel.records import Attention
from flashpy.model.build import build_model
from flashpy.simulation.driver import Simulation
from tests.solver.scenes import COUPLED, SECTION, WATER, WEATHER

AIR = "INITIAL OXYGEN 100 g/m3\nBOUNDARY air ON top\nOXYGEN 280 g/m3\nEND\n"
SCENES = {
    "water": WATER,
    "water and oxygen": WATER | {"rest": AIR + "SOLVE water AND oxygen FOR 1 day"},
    "all": COUPLED | {"rest": AIR + COUPLED["rest"].replace(" FOR", " AND oxygen FOR")},
    "frost": COUPLED | {"rest": AIR + "INITIAL TEMPERATURE -0.5\nSOLVE water AND heat AND oxygen FOR 1 day"},
}


@pytest.fixture
def started(spec_of, tmp_path):
    def start(scene):
        (tmp_path / "weather.csv").write_text(WEATHER)
        simulation = Simulation(build_model(spec_of(SECTION, **SCENES[scene])))
        stepper = CompiledStepper(simulation.state.system, simulation.state.heat, lambda: None)
        stepper(0)
        return simulation, stepper

    return start


def copies(state, *lifetimes):
    return {name: values.copy() for name, values in marked(state, *lifetimes)}


def spoil(state):
    system = state.system
    plain = system.domain.flows, system.matrix.values, system.matrix.factors, system.scalar_matrix.factors
    system.domain.attention[:] = Attention.RESTING
    for values in (*plain, *(values for _, values in marked(state, Lifetime.SCRATCH))):
        if values.dtype.names:
            values["value"] = values["slopes"] = np.nan
        else:
            values[...] = np.nan if values.dtype.kind == "f" else 1


@pytest.mark.parametrize("scene", SCENES)
def test_no_step_reads_scratch_from_the_last_or_changes_a_constant(started, scene):
    (plain, step_plain), (spoilt, step_spoilt) = started(scene), started(scene)
    constants = copies(plain.state, Lifetime.CONSTANT)
    for _ in range(40):
        step_plain(plain.time < 86400)
        spoil(spoilt.state)
        step_spoilt(0)  # as on resuming
        step_spoilt(spoilt.time < 86400)
    assert plain.time > 0
    np.testing.assert_equal(spoilt.state.saved(), plain.state.saved())
    for name, values in copies(plain.state, Lifetime.CONSTANT).items():
        assert np.array_equal(values, constants[name]), name


@pytest.mark.parametrize("scene", ["water and oxygen", "frost"])
def test_each_node_gains_the_water_that_is_handed_on(started, scene):
    simulation, step = started(scene)
    system = simulation.state.system
    edges, contacts, rules = system.domain.edges, system.exchanges.contacts, system.exchanges.rules
    transfers, held = system.balances.transfers, system.balances.accounts["amount"][0]
    before = held.copy()
    for _ in range(1000):
        step(simulation.time < 86400)
    assert simulation.time == 86400

    count, moved = len(held), transfers.edges["amount"]
    arrived = np.bincount(edges["far_node"], moved, count) - np.bincount(edges["near_node"], moved, count)
    arrived += np.bincount(contacts["node"], transfers.contacts["amount"], count)
    unexplained = held - before - arrived
    is_vapour = np.repeat(rules["is_vapour"] > 0, rules["end"] - rules["first"])
    evaporation = system.exchanges.terms["amount"][0, np.unique(rules["term"][rules["is_vapour"] > 0])].sum()
    assert np.abs(unexplained).max() < 1e-4 * np.abs(moved).max()
    assert evaporation < -1e-4
    assert transfers.contacts["amount"][is_vapour].sum() == pytest.approx(evaporation, rel=1e-3)


def test_vapour_is_no_part_of_the_liquid(started):
    simulation, step = started("all")
    step(5)
    state = simulation.state
    assert state.system.balances.transfers.edges["rate"] == pytest.approx(state.heat.liquid_flows, rel=1e-3)
    assert np.any(state.heat.liquid_flows != state.system.domain.flows[0])
