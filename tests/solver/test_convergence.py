"""The observed order of convergence in space and in time."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import flashpy

ALPHA, CONDUCTIVITY, RANGE = 3.0, 1e-5, 0.35
GARDNER = f"""
    UNITS m, s
    GRID z FROM 0 TO 1 WITH {{elements}} ELEMENTS GROWING {{growth}}
    MATERIAL soil
      MODEL gardner
      ALPHA {ALPHA}
      RESIDUAL WATER CONTENT 0.05
      SATURATED WATER CONTENT {0.05 + RANGE}
      SATURATED CONDUCTIVITY {CONDUCTIVITY}
    END
    BOUNDARY table ON bottom
      PRESSURE HEAD -0.1
    END
    BOUNDARY rain ON top
      INFLOW {0.3 * CONDUCTIVITY}
    END
    {{rest}}
"""


def orders(errors):
    return np.log2(np.array(errors[:-1]) / errors[1:])


@pytest.mark.parametrize("grading", [1.0, 0.2])
def test_steady_flow_is_second_order_in_space(spec_of, grading):
    errors = []
    for elements in 10, 20, 40, 80:
        spec = spec_of(
            GARDNER, elements=elements, growth=grading ** (1 / elements), rest="SOLVE water TO STEADY STATE"
        )
        result = flashpy.run(spec)
        exact = np.log(0.3 + (np.exp(-0.1 * ALPHA) - 0.3) * np.exp(-ALPHA * result.points[:, 0])) / ALPHA
        errors.append(np.abs(result.fields["pressure head"][-1] - exact).max())
    assert orders(errors) == pytest.approx(2, abs=0.1)


def heads_by_lines(elements, duration):
    """The same spatial scheme, written out and integrated by scipy to a far smaller error."""
    spacing = 1 / elements
    volume = np.append(np.full(elements - 1, spacing), spacing / 2)

    def rate(time, free):
        heads = np.append(-0.1, free)
        conductivity = CONDUCTIVITY * np.exp(ALPHA * heads)
        mean, pull = (conductivity[1:] + conductivity[:-1]) / 2, np.diff(heads) / spacing
        drawn = np.diff(conductivity) / ALPHA / spacing  # by Kirchhoff's potential
        down = np.select([pull > 0, pull < -1], [drawn + mean, drawn * (1 + 1 / pull)], mean * (pull + 1))
        return np.diff(np.append(down, 0.3 * CONDUCTIVITY)) / (volume * RANGE * ALPHA * np.exp(ALPHA * free))

    start = -0.1 - np.linspace(spacing, 1, elements)
    return solve_ivp(rate, (0, duration), start, "Radau", rtol=1e-11, atol=1e-12).y[:, -1]


@pytest.mark.parametrize(("weight", "order"), [("", 2), ("TIME WEIGHT 2", 2), ("TIME WEIGHT 1", 1)])
def test_order_in_time(spec_of, weight, order):
    duration, errors = 16384, []
    exact = heads_by_lines(10, duration)
    for step in 128, 64, 32:
        rest = (
            f"INITIAL TOTAL HEAD -0.1\nSOLVE water FOR {duration}\n"
            f"STEPPING\nTOLERANCE 0.1\nINITIAL STEP {step / 64}\nMAXIMUM STEP {step}\n{weight}\nEND"
        )
        result = flashpy.run(spec_of(GARDNER, elements=10, growth=1, rest=rest))
        errors.append(np.abs(result.fields["pressure head"][-1, 1:] - exact).max())
    assert orders(errors) == pytest.approx(order, abs=0.15)


def test_the_error_follows_the_tolerance(spec_of):
    exact, errors = heads_by_lines(10, 16384), []
    for tolerance in 1e-2, 1e-4, 1e-6:
        rest = f"INITIAL TOTAL HEAD -0.1\nSOLVE water FOR 16384\nSTEPPING\nTOLERANCE {tolerance}\nEND"
        result = flashpy.run(spec_of(GARDNER, elements=10, growth=1, rest=rest))
        errors.append(np.abs(result.fields["pressure head"][-1, 1:] - exact).max())
    assert errors[0] < 0.01  # of heads that rise by 0.6 m
    assert errors[1] < errors[0] / 8 and errors[2] < errors[1] / 8
