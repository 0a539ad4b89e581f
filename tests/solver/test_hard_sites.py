"""Automatic nodes, the conductivity on edges, and what rescues Newton's method."""

import numpy as np
import pytest
from scipy.special import exp1

import flashpy
from benchmarks import accuracy
from flashpy.errors import InputError
from flashpy.model.build import build_model
from flashpy.simulation.driver import Simulation

COLUMN = """
    UNITS m, days
    GRID depth FROM 0 TO 2
    MATERIAL upper
      TEXTURE loam
    END
    MATERIAL lower
      TEXTURE sand
    END
    ZONE upper
    ZONE lower WHERE z FROM -2 TO -0.737
    INITIAL PRESSURE HEAD -1
    BOUNDARY surface ON top
      RAIN 1 cm/day
    END
    {more}
    SOLVE water FOR 1
"""
SLOPE = """
    UNITS m, days
    MATERIAL cracked
      TEXTURE clay
      SATURATED CONDUCTIVITY 2e-5 m/s
    END
    MATERIAL liner
      TEXTURE silty clay
      SATURATED CONDUCTIVITY 1e-9 m/s
    END
    REGION body
      MATERIAL liner
      ELEMENT SIZE 0.7
      POLYGON BY x, z
        0 0
        7 0
        7 1
        0 3
      END
    END
    LAYER cover
      MATERIAL cracked
      THICKNESS 0.4
      {count}
    END
    INITIAL PRESSURE HEAD -0.4
    BOUNDARY surface ON top
      RAIN 30 mm/hour UNTIL 0.5 hours
    END
    SOLVE water FOR 10
"""
DAM = """
    UNITS m, days
    GRID x FROM 0 TO 30 WITH 30 ELEMENTS
    GRID z FROM 0 TO 12 WITH 24 ELEMENTS
    MATERIAL rockfill
      TEXTURE sand
      ALPHA 40
      N 4
      SATURATED CONDUCTIVITY 1e-2 m/s
    END
    MATERIAL core
      TEXTURE sand
      SATURATED CONDUCTIVITY 1e-8 m/s
    END
    ZONE rockfill
    ZONE core WHERE x FROM 10 TO 20
    BOUNDARY lake ON left WHERE z FROM 0 TO 10
      TOTAL HEAD 10
    END
    BOUNDARY face ON right
      SEEPAGE FACE
    END
    SOLVE water TO STEADY STATE
"""


def test_automatic_nodes_lie_on_contacts_and_are_finest_at_the_rain(spec_of):
    depths, finer = (
        build_model(spec_of(COLUMN, more=more)).mesh.points[:, 0] for more in ("", "REFINE MESH BY 2")
    )
    sizes = np.diff(depths)
    assert 0.737 in depths and len(depths) < 80
    assert sizes.argmin() == 0 and sizes[0] < 1.2e-3
    assert np.abs(np.diff(np.log(sizes))).max() < np.log(1.25)
    assert finer[::2] == pytest.approx(depths)


def test_a_layer_cannot_grow_without_a_count(spec_of):
    with pytest.raises(InputError, match="GROWING needs ELEMENTS"):
        spec_of(SLOPE, count="GROWING 1.2")


def test_two_elements_pass_the_exact_flow_into_dry_soil(spec_of):
    deck = """
        UNITS m, s
        GRID x FROM 0 TO 1 WITH 2 ELEMENTS
        MATERIAL soil
          MODEL gardner
          ALPHA 2
          SATURATED CONDUCTIVITY 1e-5
          SATURATED WATER CONTENT 0.4
          RESIDUAL WATER CONTENT 0.05
        END
        BOUNDARY wet ON left
          PRESSURE HEAD 0.3
        END
        BOUNDARY dry ON right
          PRESSURE HEAD -8
        END
        SOLVE water TO STEADY STATE
    """
    flow = flashpy.run(spec_of(deck)).series["water_budget"]["wet"][-1]
    assert flow == pytest.approx(1e-5 * (0.3 + (1 - np.exp(-16)) / 2), rel=1e-5)


@pytest.mark.parametrize("count", ["", "ELEMENTS 8\nGROWING 1.5"])
def test_cracked_clay_on_a_slope_takes_its_storm(spec_of, count):
    summary = flashpy.run(spec_of(SLOPE, count=count)).summary
    assert summary["totals"]["water_budget"]["surface precipitation"] == pytest.approx(7 * 0.015)
    assert summary["balance_errors"]["water"] < 1e-6


def test_a_core_between_rockfill_passes_charnys_discharge(spec_of):
    flow = flashpy.run(spec_of(DAM)).series["water_budget"]["lake"][-1]
    assert flow == pytest.approx(1e-8 * 10**2 / (2 * 10), rel=0.03)


def test_a_step_that_is_given_up_leaves_no_trace(spec_of):
    simulation = Simulation(build_model(spec_of(DAM)))
    simulation.must_return = lambda: True
    assert len(next(simulation.events()).records) == 0
    simulation.must_return = lambda: False
    *_, report = simulation.events()
    assert report.rows["water_budget"][0] == pytest.approx(5e-8, rel=0.03)


@pytest.mark.parametrize("seed", range(3))
def test_default_settings_are_near_a_converged_run(seed):
    assert accuracy.trial(seed, None)[0] < accuracy.LIMIT


def test_automatic_nodes_find_a_well_in_a_wide_aquifer(spec_of):
    deck = """
        UNITS m, days
        GRID x FROM -20000 TO 20000
        GRID y FROM -20000 TO 20000
        MATERIAL sand
          MODEL confined aquifer
          TRANSMISSIVITY 100
          STORATIVITY 1e-3
        END
        INITIAL TOTAL HEAD 0
        SOURCE well AT 0, 0
          TOTAL OUTFLOW 1000
        END
        PROBE near AT 10, 0
        SOLVE water FOR 1
    """
    head = flashpy.run(spec_of(deck)).series["probes"]["near total head"][-1]
    assert -head == pytest.approx(1000 / (400 * np.pi) * exp1(10**2 * 1e-3 / 400), rel=0.015)


def test_what_a_level_column_soaks_up_does_not_depend_on_its_length(spec_of):
    deck = """
        UNITS m, hours
        GRID x FROM 0 TO {length}
        MATERIAL soil
          TEXTURE loam
        END
        INITIAL PRESSURE HEAD -3
        BOUNDARY wet ON left
          PRESSURE HEAD 0
        END
        SOLVE water FOR 2
    """
    runs = (flashpy.run(spec_of(deck, length=each)) for each in ("100", "0.5 WITH 2000 ELEMENTS"))
    automatic, fine = (run.series["water_budget"]["wet"][-1] for run in runs)
    assert automatic == pytest.approx(fine, rel=0.01)


def test_the_extra_care_in_a_column_gives_way_to_a_minimum_step(spec_of):
    deck = COLUMN.replace("FROM 0 TO 2\n", "FROM 0 TO 2 WITH 100 ELEMENTS\n", 1)
    runs = (flashpy.run(spec_of(deck, more=more)) for more in ("STEPPING\nMINIMUM STEP 1e-3\nEND", ""))
    limited, free = (run.fields["water content"][-1] for run in runs)
    assert limited == pytest.approx(free, abs=1e-3)
