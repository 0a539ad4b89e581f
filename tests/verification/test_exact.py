"""The references themselves, against published values, others' code and their own equations."""

import numpy as np
import pytest
from gwassess import TracyRichardsSolution2D
from scipy.integrate import quad
from scipy.special import erfc

from flashpy.verification.exact import aquifers, heat, oxygen, unsaturated, vapour
from flashpy.verification.exact.fracture import FracturedSlab
from flashpy.verification.exact.philip import PhilipSeries
from flashpy.verification.exact.soils import VanGenuchten, YoloLightClay
from flashpy.verification.references import table


def test_philip_matches_the_cross_check():
    series = PhilipSeries(YoloLightClay(), -6.018, 0)
    heads = 100 * series.head(np.arange(1.5, 7) / 100, 7200)
    assert heads == pytest.approx([-9.06, -19.19, -40.69, -102.9, -289.8, -522.5], rel=1e-3)
    assert 100 * series.infiltration(7200) == pytest.approx(1.0723, rel=1e-4)


@pytest.mark.parametrize(("initial", "surface"), [(-2.0, -0.5), (-0.5, -2.0)])
def test_philip_wets_and_dries_a_linear_soil_as_ogata_and_banks_say(initial, surface):
    class Linear:
        def water_content(self, head):
            return np.exp(head)

        conductivity = water_content

    depths = np.linspace(0, 1.5, 20)
    content = np.exp(PhilipSeries(Linear(), initial, surface).head(depths, 0.1))
    share = (content - np.exp(initial)) / (np.exp(surface) - np.exp(initial))
    assert share == pytest.approx(heat.ogata_banks_share(depths, 0.1, 1, 1), abs=2e-5)


def test_reservoir_starts_as_an_error_function_and_ends_straight():
    position = np.linspace(0, 1, 21)
    assert aquifers.reservoir_share(position, 1e-3) == pytest.approx(erfc((1 - position) / 0.004**0.5))
    assert aquifers.reservoir_share(position, 5) == pytest.approx(position)


def test_toth_meets_its_water_table_and_is_harmonic():
    x = np.linspace(10, 190, 7)
    assert aquifers.toth_head(x, np.full(7, 100), 200, 100, 0.01) == pytest.approx(100 + 0.01 * x, abs=1e-5)
    cross = aquifers.toth_head(
        np.array([30, 29, 31, 30, 30.0]), np.array([60, 60, 60, 59, 61]), 200, 100, 0.01
    )
    assert cross[0] == pytest.approx(cross[1:].mean(), abs=1e-7)


def test_boussinesq_matches_the_report():
    printed = table("boussinesq_profile")
    assert aquifers.boussinesq_shape(printed["position"]) == pytest.approx(printed["shape"], abs=1e-3)
    heights = [aquifers.boussinesq_height(1e4 * 100 * day / (0.1 * 2e4**2)) for day in (2.988, 8.964, 26.89)]
    assert heights == pytest.approx([0.75, 0.5, 0.25], abs=1e-4)


def test_theis_cone_holds_the_water_pumped():
    volume, _ = quad(lambda r: 2 * np.pi * r * aquifers.theis_drawdown(r, 2, 3, 5, 0.1), 0, 200)
    assert 0.1 * volume == pytest.approx(2 * 3)


def test_a_slab_is_an_error_function_with_no_fracture_and_fills_from_a_wide_open_one():
    x, spread = np.linspace(0, 2, 9), np.sqrt(4 * 1e-4 * 300)
    closed, wide_open = (FracturedSlab(10, 1, 1e-8, 1e-4, transmissivity) for transmissivity in (0, 1e3))
    assert closed.rise(x, 300) == pytest.approx(erfc(x / spread), abs=1e-7)
    reach = spread / np.sqrt(np.pi)  # the water that has entered a plane face, as a thickness of rock
    assert closed.inflow(300) == pytest.approx(2e-4 * reach)
    assert wide_open.inflow(300) == pytest.approx(2e-4 * (10 - (10 - reach) * (1 - reach)), rel=1e-4)


def test_the_caisson_drains_at_its_known_head():
    tuff = VanGenuchten(0.12, 0.346, 0.00125, 4.81312, 1.46e-4)
    head = unsaturated.unit_gradient_head(tuff, 4.7157e-5, -5000)
    assert (head, tuff.water_content(head)) == pytest.approx((-673.55, 0.28959), rel=2e-5)


@pytest.mark.parametrize(
    ("conductivity", "kilopascals", "exponent", "exact", "salvucci"),
    [(7.19e-6, 2.5, 1.069, 1.00680, 1.0112), (6.39e-7, 1.4, 1.027, 1.12302, 1.2471)],
)
def test_evaporation_tensions(conductivity, kilopascals, exponent, exact, salvucci):
    soil = np.ones(1), 1.58e-8 / conductivity, kilopascals / 9.80665, exponent
    assert unsaturated.evaporation_tension(*soil) == pytest.approx(exact, abs=1e-5)
    assert unsaturated.salvucci_tension(*soil) == pytest.approx(salvucci, abs=1e-4)


@pytest.mark.parametrize("time", [0.5, 5, 200])
def test_tracy_matches_gwassess(time):
    theirs = TracyRichardsSolution2D(alpha=0.164, hr=-15.24, L=15.24, theta_r=0.15, theta_s=0.45, Ks=0.1)
    x, z = np.random.default_rng(1).uniform(0, 15.24, (2, 20))
    expected = [theirs.pressure_head_no_flux(*point, time) for point in zip(x, z, strict=True)]
    assert unsaturated.tracy_head(x, z, time, 15.24, 0.164, 0.164 * 0.3 / 0.1) == pytest.approx(expected)


def test_ross_tends_to_his_upper_bound_over_very_coarse_soil():
    assert unsaturated.ross_length(1e-6, 0.1, (2, 4), (100, 1e9)) == pytest.approx(2 * 0.1 / (1e-6 * 4))


@pytest.mark.parametrize(
    ("capacity", "latent", "ground", "expected"), [(2000, 334000, 3, 0.051961), (4186.8, 209340, 2, 0.063932)]
)
def test_neumann_coefficients(capacity, latent, ground, expected):
    near, far = heat.Phase(100, capacity, 5), heat.Phase(100, capacity, ground)
    assert heat.neumann_coefficient(near, far, latent) == pytest.approx(expected, abs=1e-6)


def test_oxygen_in_one_deep_layer_is_an_error_function_however_it_is_split():
    layers, depths = [oxygen.Layer(0.2, 0.4, 0.1), oxygen.Layer(30, 0.4, 0.1)], np.linspace(0, 1, 11)
    diffusion, capacity = layers[0].diffusion, layers[0].capacity
    concentrations, entered = oxygen.transient(layers, depths, 1e4)
    assert concentrations == pytest.approx(erfc(depths / np.sqrt(4e4 * diffusion / capacity)), abs=1e-8)
    assert entered == pytest.approx(2 * np.sqrt(diffusion * capacity * 1e4 / np.pi))


def test_steady_oxygen_meets_resistances_in_series():
    cover, waste = oxygen.Layer(0.5, 0.42, 0.36), oxygen.Layer(20, 0.4, 0.2, 1e-5)
    uptake = np.sqrt(waste.diffusion * 1e-5)
    concentrations, flux = oxygen.steady([cover, waste], np.array([0.5]))
    assert flux == pytest.approx(1 / (0.5 / cover.diffusion + 1 / uptake), rel=1e-6, abs=0)
    assert concentrations == pytest.approx(flux / uptake)


def test_isothermal_vapour_flow_equals_a_quadrature_over_head():
    soil, energy = VanGenuchten(0.02, 0.4, 3, 1.5, 1e-6), 461.5 * 293.15

    def conductivity(head):
        diffusion = 2.12e-5 * (293.15 / 273.15) ** 2 * (0.4 - soil.water_content(head)) ** (10 / 3) / 0.16
        density = 2338.3 / energy * np.exp(9.80665 * head / energy)
        return soil.conductivity(head) + diffusion * density * 9.80665 / energy / 998.2

    _, flow = vapour.steady_flow(soil, np.linspace(0, 0.1, 21), (-3000, -15000), (20, 20))
    assert flow == pytest.approx(quad(conductivity, -15000, -3000)[0] / 0.1, rel=1e-4, abs=0)


def test_reference_evaporation_matches_pyet():
    import pandas as pd
    import pyet

    dates = pd.date_range("2001-05-20", periods=10)
    given = {"tmax": 28, "tmin": 14, "rhmax": 70, "rhmin": 30, "wind": 2, "rs": 24, "tmean": 21}
    columns = {name: pd.Series(float(value), dates) for name, value in given.items()}
    theirs = pyet.pm_fao56(**columns, elevation=0, lat=np.radians(45))
    ours = vapour.reference_evaporation(dates.dayofyear.to_numpy(), (28, 14), (70, 30), 2, 24, 45)
    assert ours == pytest.approx(theirs.to_numpy(), rel=1e-3)
