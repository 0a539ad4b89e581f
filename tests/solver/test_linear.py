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


ANISOTROPIC = """
    UNITS m, days
    MATERIAL aquifer
      MODEL confined aquifer
      TRANSMISSIVITY 500
      STORATIVITY 1e-3
      ANISOTROPY RATIO 0.01
      ANISOTROPY ANGLE 30
    END
    REGION field
      MATERIAL aquifer
      ELEMENT SIZE 400
      POLYGON BY x, y
        -2000 -2000
         2000 -2000
         2000  2000
        -2000  2000
      END
    END
    INITIAL TOTAL HEAD 0
    SOURCE well AT 0, 0
      TOTAL OUTFLOW 500 m3/day
    END
    SOLVE water FOR 0.3 days
"""


def test_anisotropic_triangles_need_no_direct_solves(spec_of, monkeypatch):
    """Factors that change only the diagonal are cheaper, but stall here."""
    prepared, prepare = [], direct._prepare
    monkeypatch.setattr(direct, "_prepare", lambda matrix: prepared.append(matrix) or prepare(matrix))
    assert flashpy.run(spec_of(ANISOTROPIC)).summary["steps"] > 20
    assert not prepared
