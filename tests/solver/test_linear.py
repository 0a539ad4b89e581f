"""Each route to a linear solve gives the same heads."""

import numpy as np
import pytest

import flashpy
from flashpy.kernel.solver import direct

TOTH = """
    UNITS m, days
    GRID x FROM 0 TO 2 WITH 60 ELEMENTS
    GRID z FROM 0 TO 1 WITH 30 ELEMENTS
    MATERIAL rock
      MODEL saturated
      SATURATED CONDUCTIVITY 1
    END
    INITIAL TOTAL HEAD 0
    BOUNDARY west ON left
      TOTAL HEAD 3
    END
    BOUNDARY east ON right
      TOTAL HEAD 1
    END
    SOLVE water {until}
"""


@pytest.mark.parametrize(
    ("until", "multigrid_from"),
    [("TO STEADY STATE", 10**9), ("TO STEADY STATE", 0), ("FOR 1 day", 10**9)],
    ids=["superlu", "multigrid", "bicgstab"],
)
def test_uniform_flow(spec_of, monkeypatch, until, multigrid_from):
    monkeypatch.setattr(direct, "TUNING", direct.TUNING._replace(multigrid_from=multigrid_from))
    result = flashpy.run(spec_of(TOTH, until=until))
    assert result.fields["total head"][-1] == pytest.approx(3 - result.points[:, 0], abs=1e-7)


def test_an_error_inside_a_direct_solve_reaches_the_caller(spec_of, monkeypatch):
    def exhausted(matrix):
        raise MemoryError

    monkeypatch.setattr(direct, "_prepare", exhausted)
    with pytest.raises(MemoryError):
        flashpy.run(spec_of(TOTH, until="TO STEADY STATE"))


@pytest.mark.parametrize("elements", [1, 2, 3, 4])
def test_the_shortest_columns(spec_of, elements):
    deck = TOTH.replace("    GRID z FROM 0 TO 1 WITH 30 ELEMENTS\n", "").replace("60", str(elements))
    result = flashpy.run(spec_of(deck, until="TO STEADY STATE"))
    assert result.fields["total head"][-1] == pytest.approx(np.linspace(3, 1, elements + 1))
