"""The Jacobian against central differences of the residual, and a focused assembly against a whole one."""

import numba
import numpy as np
import pytest

import flashpy
from flashpy.files.shipped import DECKS
from flashpy.kernel.building.cache import CompiledStepper
from flashpy.kernel.decorators import OPTIONS
from flashpy.kernel.physics.assembly import assemble
from flashpy.kernel.records import Attention
from flashpy.kernel.solver.direct import sparse
from flashpy.kernel.tuning import TUNING
from flashpy.model.build import build_model
from flashpy.simulation.driver import Simulation
from tests.solver.scenes import COUPLED, SECTION, WATER, WEATHER

assemble_now = numba.njit(**OPTIONS)(assemble)

AQUIFER = """
    UNITS m, days
    GRID x FROM 0 TO 100 WITH 8 ELEMENTS
    MATERIAL sand
      MODEL unconfined aquifer
      SATURATED CONDUCTIVITY 10
      SPECIFIC YIELD 0.2
      BASE ELEVATION -10
    END
    INITIAL TOTAL HEAD 1
    SOLVE water FOR 1 day
"""


def worst_mismatch(spec, seed):
    """At a random state, over all entries: each against the largest term of its row."""
    simulation = Simulation(build_model(spec))
    system, heat = simulation.state[:2]
    stepper = CompiledStepper(system, heat, lambda: None)
    stepper(0)
    while system.control.clock["time"][0] < 40_000:  # midday, so that plants and evaporation are at work
        stepper(1)
    unknowns, chance = system.domain.unknowns, np.random.default_rng(seed)
    free = ~system.domain.holds["pinned"]
    state = chance.uniform(-4, 1, unknowns.shape) + [[0], [3]][: len(unknowns)]
    for node in range(unknowns.shape[1]):
        if system.domain.nodes["pond_area"][node] > 0:  # below the ceiling, where the row is smooth
            state[0, node] = min(state[0, node], 0.1)
    unknowns["value"][free] = state[free]

    def residual():
        assemble_now(system, heat)
        return (unknowns["residual"].T * [1, TUNING.heat_as_water][: len(unknowns)]).flatten()

    residual()
    free = (~system.domain.holds["pinned"]).T.flatten()
    analytic = sparse(system.matrix).toarray()
    numeric = np.zeros_like(analytic)
    for column in np.flatnonzero(free):
        node, field = divmod(column, len(unknowns))
        centre, shift = unknowns["value"][field, node], 1e-6
        unknowns["value"][field, node] = centre + shift
        above = residual()
        unknowns["value"][field, node] = centre - shift
        numeric[:, column] = (above - residual()) / (2 * shift)
        unknowns["value"][field, node] = centre
    analytic, numeric = analytic[np.ix_(free, free)], numeric[np.ix_(free, free)]
    assert free.sum() > 0.7 * len(free)
    scale = np.abs(numeric) + 1e-3 * np.abs(numeric).max(axis=1, keepdims=True)
    return (np.abs(analytic - numeric) / scale).max()


def check_focused_assemblies(spec):
    """Each time that some nodes rest, all are assembled again, and nothing may change."""
    simulation, pairs = Simulation(build_model(spec)), []
    system, heat = simulation.state[:2]

    def assembled():
        arrays = system.domain.unknowns["residual"], system.exchanges.terms["trial_rate"], system.domain.flows
        return [row.copy() for array in arrays for row in array[: system.matrix.unknowns]]

    def listen():
        if (system.domain.attention == Attention.RESTING).any():
            focused = assembled()
            system.domain.attention[:] = system.control.search["is_focused"] = 0
            assemble_now(system, heat)
            pairs.append((focused, assembled()))
        return False

    simulation.must_return = listen
    list(simulation.events())
    assert len(pairs) > 10
    for focused, whole in pairs:
        for found, wanted in zip(focused, whole, strict=True):
            assert np.abs(found - wanted).max() <= 1e-5 * np.abs(wanted).max()


# One test for each kind of assembler, so that it is compiled once however the tests are shared out.
def test_water_assembly(spec_of, tmp_path):
    (tmp_path / "weather.csv").write_text(WEATHER)
    for seed in range(3):
        assert worst_mismatch(spec_of(SECTION, **WATER), seed) < 1e-3
    assert worst_mismatch(spec_of(AQUIFER), 0) < 1e-6
    check_focused_assemblies(flashpy.load(DECKS / "val3_trench.inp"))


@pytest.mark.slow
def test_coupled_assembly(spec_of, tmp_path):
    (tmp_path / "weather.csv").write_text(WEATHER)
    for seed in range(3):
        assert worst_mismatch(spec_of(SECTION, **COUPLED), seed) < 1e-3
    well = SECTION.replace("PRESSURE HEAD 0.2", "WELL INFLOW 0.1").replace(
        "FREE DRAINAGE", "LEAKAGE 0.1 TO 0"
    )
    deep = SECTION.replace("FREE DRAINAGE", "DEEP DRAINAGE 0.1\nDEEP DRAINAGE SCALE 9")
    for text in well, deep:
        assert worst_mismatch(spec_of(text, **COUPLED), 0) < 1e-3
    check_focused_assemblies(flashpy.load(DECKS / "spokane_cover.inp", set={"duration": 1}))
