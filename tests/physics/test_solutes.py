"""Solutes and age against formulas and mass balances. `flashpy verify` has the shapes of fronts."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

DAY, MG_L = 86400, 1e-3
SAND = "MODEL saturated;SATURATED CONDUCTIVITY 10;SATURATED WATER CONTENT 0.25"
BASE = "BOUNDARY base ON bottom;FREE DRAINAGE;END;"
GRADED = "GRID depth FROM 0 TO 1 WITH 30 ELEMENTS GROWING 1.18;"
SALT = "SOLUTE salt;DIFFUSION 0;END;TABLES concentration, water content;"


def column(material="", inlet="INFLOW CONCENTRATION OF salt 1 UNTIL 0.01", solute="", days=30):
    """Water crosses its metre in five days."""
    return (
        f"GRID depth FROM 0 TO 1.5;SOLUTE salt;DIFFUSION 0;{solute};END;"
        f"MATERIAL sand;{SAND};DISPERSIVITY 0.02;BULK DENSITY 1.5 g/cm3;{material};END;"
        f"BOUNDARY top ON top;INFLOW 0.05;{inlet};END;BOUNDARY base ON bottom;TOTAL HEAD 0;END;"
        f"INITIAL STEADY STATE;SECTION deep AT 1;TABLES concentration;SOLVE water AND solutes FOR {days};"
    )


def loam(*lines):
    return f"MATERIAL soil;TEXTURE loam;DISPERSIVITY 0.05;{';'.join(lines)};END;"


def arrival(run, what):
    return run.series["arrivals"][f"deep salt {what}"][0]


def test_a_pulse_arrives_as_the_inverse_gaussian_says(run):
    result = run(column("DISTRIBUTION COEFFICIENT OF salt 0.25 ml/g", days=50))
    mean, shape = 2.5 * 5, 2.5 * 5 / (2 * 0.02)
    passage = stats.invgauss(mean / shape, scale=shape)
    peak = optimize.minimize_scalar(lambda time: -passage.pdf(time), bounds=(5, 20))

    assert arrival(result, "total") == pytest.approx(0.05 * 0.01 * MG_L, rel=1e-5)
    assert arrival(result, "peak rate") * DAY == pytest.approx(-peak.fun * 0.05 * 0.01 * MG_L, rel=0.01)
    times = [arrival(result, f"{name} time") / DAY for name in ("peak", "5%", "50%", "95%")]
    assert times == pytest.approx([peak.x, *passage.ppf([0.05, 0.5, 0.95])], rel=0.005)


def test_decay_lets_through_what_the_transform_of_the_passage_gives(run):
    result = run(column(solute="HALF LIFE 0.5"))
    share = math.exp((1 - math.sqrt(1 + 4 * 0.02 * math.log(2) / 0.5 / 0.2)) / (2 * 0.02))
    assert arrival(result, "total") == pytest.approx(share * 0.05 * 0.01 * MG_L, rel=0.02)


def test_a_rate_that_levels_off_peaks_where_it_does(run):
    result = run(column(inlet="INFLOW CONCENTRATION OF salt 1", days=200))
    level = stats.invgauss(2 * 0.02, scale=5 / (2 * 0.02)).ppf(0.999)
    assert arrival(result, "peak time") / DAY == pytest.approx(level, rel=0.1)
    assert not result.warnings


def test_what_never_arrives_has_no_times(run):
    result = run(column("DISTRIBUTION COEFFICIENT OF salt 100 ml/g"))
    assert np.isnan([arrival(result, f"{name} time") for name in ("peak", "50%")]).all()


@pytest.mark.parametrize(
    ("lines", "sorbed"),
    [
        ("FREUNDLICH EXPONENT OF salt 0.6", 0.5 * 4**0.6),
        ("SORPTION CAPACITY OF salt 1 mg/kg", 0.5 * 4 / (1 + 0.5 * 4)),
        ("SORPTION RATE OF salt 2;IMMOBILE WATER CONTENT 0.1;EXCHANGE RATE 1", 0.5 * 4),
    ],
)
def test_a_full_column_holds_what_its_isotherm_gives(run, lines, sorbed):
    deck = column(
        f"DISTRIBUTION COEFFICIENT OF salt 0.5 ml/g;{lines}", "INFLOW CONCENTRATION OF salt 4", days=300
    )
    assert run(deck).solute_salt("storage change") == pytest.approx(
        1.5 * (0.25 * 4 + 1.5 * sorbed) * MG_L, 1e-4
    )


def test_a_spent_solute_does_not_slow_a_long_run(run):
    deck = (
        column(solute="HALF LIFE 1", days=3e6)
        + "GRID x FROM 0 TO 1 WITH 2 ELEMENTS;STEPPING;MAXIMUM STEP 1e4;END"
    )
    deck = deck.replace("SECTION deep AT 1", "").replace("TO 1.5", "TO 1.5 WITH 40 ELEMENTS")
    result = run(deck)
    assert result.summary["steps"] < 700
    assert result["concentration salt"].max() < 1e-50


def test_evaporation_and_roots_leave_the_solute_behind(run):
    surface = "BOUNDARY top ON top;POTENTIAL EVAPORATION 1 mm/day;"
    surface += "POTENTIAL TRANSPIRATION 3 mm/day;VEGETATION grass;END;"
    deck = f"{GRADED}{loam()}{surface}VEGETATION grass;ROOT DEPTH 0.5;END;INITIAL PRESSURE HEAD -1;"
    deck += "INITIAL CONCENTRATION OF salt 10;SOLVE water AND solutes FOR 10;"
    left, taken = (
        run(deck + SALT),
        run(deck.replace("EVAPORATION 1", "EVAPORATION 0") + SALT.replace("END", "ROOT UPTAKE 1;END")),
    )

    assert left.solute_salt("top evaporation") == left.solute_salt("top transpiration") == 0
    assert left["concentration salt"].max() > 13 * MG_L
    assert taken.solute_salt("top transpiration") == pytest.approx(
        10 * MG_L * taken.water("top transpiration")
    )
    assert taken["concentration salt"] == pytest.approx(10 * MG_L)


def test_freezing_leaves_the_solute_in_the_liquid(run):
    material = loam(
        "THERMAL CONDUCTIVITY 1.5 W/m/K;HEAT CAPACITY 2e6 J/m3/K;FREEZING linear;FREEZING RANGE 4"
    )
    result = run(
        f"GRID x FROM 0 TO 0.1 WITH 4 ELEMENTS;{material}{SALT}INITIAL PRESSURE HEAD -1;"
        "INITIAL TEMPERATURE 1;INITIAL CONCENTRATION OF salt 10;BOUNDARY cold ON left;TEMPERATURE -2;END;"
        "SOLVE water AND heat AND solutes FOR 30"
    )
    before, after = result.fields["water content"][[0, -1]]
    assert (after < 0.7 * before).all()
    assert result["concentration salt"] == pytest.approx(10 * MG_L * before / after, rel=1e-3)


def test_runoff_takes_the_rain_s_solute_and_none_of_the_soil_s(run):
    result = run(
        f"{GRADED}{loam()}{SALT}INITIAL PRESSURE HEAD -1;INITIAL CONCENTRATION OF salt 100;{BASE}"
        "BOUNDARY top ON top;RAIN 2;RAIN CONCENTRATION OF salt 3;END;SOLVE water AND solutes FOR 0.2"
    )
    assert result.water("top runoff") < -0.2
    assert result.solute_salt("top runoff") == pytest.approx(3 * MG_L * result.water("top runoff"), rel=1e-6)


def test_snow_keeps_its_solute_until_it_melts(run, weather):
    air = np.repeat([-10, 12], [4, 8])
    weather(12, rain=np.repeat([10, 0], [3, 9]), demand=0, warmest=air + 1, coldest=air - 1)
    result = run(
        f'{GRADED}{loam()}{SALT}INITIAL PRESSURE HEAD -1;BOUNDARY top ON top;WEATHER FROM "weather.csv";'
        "RAIN CONCENTRATION OF salt 5;END;SOLVE water AND solutes FOR 12;OUTPUT AT 4;SECTION below AT 0;"
    )
    assert result.series["solute_salt_budget"]["storage change"][1:] == pytest.approx(0.03 * 5 * MG_L)
    assert not result.fields["concentration salt"][1].any()
    held = np.trapezoid(result["concentration salt"] * result["water content"], result.points[:, 0])
    assert held == pytest.approx(0.03 * 5 * MG_L, rel=1e-4)


def test_a_pond_keeps_its_solute_until_it_enters(run):
    result = run(
        f"{GRADED}MATERIAL soil;TEXTURE silty clay;DISPERSIVITY 0;END;{SALT}INITIAL PRESSURE HEAD -3;"
        "BOUNDARY top ON top;RAIN 0.5 UNTIL 0.1;RAIN 0;PONDING LIMIT 0.2;RAIN CONCENTRATION OF salt 5;END;"
        "SOLVE water AND solutes FOR 20;OUTPUT AT 0.1"
    )
    held = np.trapezoid(
        result.fields["concentration salt"] * result.fields["water content"], result.points[:, 0]
    )
    entered = 0.05 - result.series["water_details"]["ponded water"]
    assert held[1:] / (5 * MG_L) == pytest.approx(entered[1:], abs=2e-4)  # the top node's own water mixes in
    assert held[1] < held[2] / 3


def test_a_steady_plume_fades_exponentially(run):
    deck = column(inlet="CONCENTRATION OF salt 1", solute="HALF LIFE 2").replace("INITIAL STEADY STATE", "")
    result = run(deck.replace("FOR 30", "TO STEADY STATE"))
    depth, rate = result.points[:, 0], (1 - math.sqrt(1 + 4 * 0.02 * math.log(2) / 2 / 0.2)) / (2 * 0.02)
    assert result["concentration salt"][depth < 1] == pytest.approx(
        np.exp(rate * depth[depth < 1]) * MG_L, 1e-3
    )


@pytest.mark.parametrize(
    ("ground", "stored"),
    [
        ("MODEL confined aquifer;TRANSMISSIVITY 50;THICKNESS 8", 0.2 * 8 * 100),
        # Dupuit's parabola, between 10 m and 6 m.
        (
            "MODEL unconfined aquifer;SATURATED CONDUCTIVITY 5;SPECIFIC YIELD 0.1",
            0.2 * 100 * 2 / 3 * 784 / 64,
        ),
    ],
)
def test_water_leaves_an_aquifer_as_old_as_its_store_over_its_flow(run, ground, stored):
    result = run(
        f"GRID x FROM 0 TO 100;MATERIAL sand;{ground};SATURATED WATER CONTENT 0.2;END;TABLES water age;"
        "BOUNDARY in ON left;TOTAL HEAD 10;END;BOUNDARY out ON right;TOTAL HEAD 6;END;"
        "SOLVE water AND age TO STEADY STATE"
    )
    assert result["water age"][-1] == pytest.approx(stored / result.water("in"), rel=1e-3)


def test_water_that_flushes_a_column_is_as_old_as_its_way(run):
    deck = (
        column(inlet="", days=3)
        .replace("AND solutes", "AND age")
        .replace("TABLES concentration", "TABLES water age")
    )
    result = run(deck.replace("SOLUTE salt;DIFFUSION 0;;END", "INITIAL WATER AGE 0").replace("0.02", "0"))
    depth = result.points[:, 0]
    clear = np.abs(depth - 0.6) > 0.2
    assert result["water age"][clear] / DAY == pytest.approx(np.minimum(depth / 0.2, 3)[clear], abs=0.05)


def test_a_well_pumps_the_mass_that_a_source_puts_in(run):
    result = run(
        "REGION all;MATERIAL sand;ELEMENT SIZE 4;POLYGON BY x, z;0 0;40 0;40 10;0 10;END;END;"
        f"MATERIAL sand;{SAND};DISPERSIVITY 1;END;{SALT}BOUNDARY lake ON left;TOTAL HEAD 20;END;"
        "SOURCE well ALONG 30, 2 TO 30, 8;WELL OUTFLOW 2;END;SOURCE spill AT 20, 5;"
        "TOTAL MASS INFLOW OF salt 6 g/m/day;END;SOLVE water AND solutes TO STEADY STATE"
    )
    assert result.solute_salt("well") * DAY == pytest.approx(-6e-3, rel=1e-4)
    assert result["concentration salt"].min() >= 0


def test_a_branching_chain_agrees_with_radioactivedecay(run):
    import radioactivedecay as oracle

    names = {"lead": "Pb-212", "bismuth": "Bi-212", "thallium": "Tl-208"}
    share = oracle.Nuclide("Bi-212").branching_fractions()[oracle.Nuclide("Bi-212").progeny().index("Tl-208")]
    parents = {"lead": "", "bismuth": "PARENT lead", "thallium": f"PARENT bismuth YIELD {share}"}
    blocks = "".join(
        f"SOLUTE {name};UNIT Bq/l;HALF LIFE {oracle.Nuclide(symbol).half_life('s')} s;{parents[name]};END;"
        for name, symbol in names.items()
    )
    result = run(
        f"GRID x FROM 0 TO 1 WITH 2 ELEMENTS;MATERIAL sand;{SAND};END;{blocks}INITIAL TOTAL HEAD 1;"
        "INITIAL CONCENTRATION OF lead 1;SOLVE solutes FOR 5 hours;TABLES concentration"
    )
    expected = oracle.Inventory({"Pb-212": 1e3}).decay(5, "h").activities()
    for name, symbol in names.items():
        assert result[f"concentration {name}"] == pytest.approx(expected[symbol], rel=0.003)


def test_a_late_release_takes_as_long_as_an_early_one(run):
    late = "INFLOW CONCENTRATION OF salt 0 UNTIL 1e5;INFLOW CONCENTRATION OF salt 1 UNTIL 100000.01"
    result, passage = run(column(inlet=late, days=2e5)), stats.invgauss(2 * 0.02, scale=5 / (2 * 0.02))
    times = [arrival(result, f"{name} time") / DAY - 1e5 for name in ("5%", "50%", "95%")]
    assert times == pytest.approx(passage.ppf([0.05, 0.5, 0.95]), rel=0.005)


def test_arrival_times_outlast_the_thinning_of_their_record(run):
    result = run(column(days=12) + "STEPPING;MAXIMUM STEP 0.001;END")
    times = [arrival(result, f"{name} time") / DAY for name in ("5%", "50%", "95%")]
    assert result.summary["steps"] > 10_000
    assert times == pytest.approx(
        stats.invgauss(2 * 0.02, scale=5 / (2 * 0.02)).ppf([0.05, 0.5, 0.95]), 0.005
    )


@pytest.mark.parametrize(("given", "expected"), [("", 0), ("INFLOW CONCENTRATION OF salt 7", 7)])
@pytest.mark.parametrize("rain", ["", "RAIN 0;"])
def test_a_first_pond_has_its_own_concentration(run, rain, given, expected):
    result = run(
        f"{GRADED}{loam()}{SALT}INITIAL PRESSURE HEAD -9;INITIAL CONCENTRATION OF salt 100;BOUNDARY top ON "
        f"top;{rain}PONDING LIMIT 0.5;INITIAL POND 0.1;{given};END;SOLVE water AND solutes FOR 9"
    )
    in_soil = np.trapezoid(100 * result.fields["water content"][0], result.points[:, 0])
    held = np.trapezoid(result["concentration salt"] * result["water content"], result.points[:, 0])
    assert held / MG_L == pytest.approx(in_soil + 0.1 * expected, rel=1e-4)


def test_the_first_snow_is_clean(run, weather):
    weather(9, rain=0, demand=0, warmest=12, coldest=8)
    result = run(
        f'{GRADED}{loam()}{SALT}INITIAL PRESSURE HEAD -1;BOUNDARY top ON top;WEATHER FROM "weather.csv";'
        "INITIAL SNOW 30 mm;RAIN CONCENTRATION OF salt 5;END;SOLVE water AND solutes FOR 9"
    )
    assert not result["concentration salt"].any()


@pytest.mark.parametrize(
    ("change", "doubt"),
    [
        (("salt", "SALT"), ""),
        (("TO 1.5", "TO 1.5 WITH 77 ELEMENTS"), ""),
        (("0.1 ml/g", "0.6 ml/g"), "starts with 2.8"),  # (0.25 + 0.9) / (0.25 + 0.15)
        (("salt", "rust"), "ends with salt in the ground"),
    ],
)
def test_a_second_stage_keeps_a_solute_or_says_that_it_does_not(run, change, doubt):
    deck = column("DISTRIBUTION COEFFICIENT OF salt 0.1 ml/g", days=3).replace("SECTION deep AT 1", "")
    run(deck, "first.out")
    deck = deck.replace("INITIAL STEADY STATE", 'INITIAL STATE FROM "first.out"')
    second = run(deck.replace(*change).replace(" 1 UNTIL", " 0 UNTIL").replace("FOR 3", "FOR 99"))
    assert doubt in second.warnings and bool(doubt) == bool(second.warnings)
    if not doubt:
        budget = next(values for name, values in second.series.items() if name.startswith("solute"))
        assert budget["base"][-1] == pytest.approx(-0.05 * 0.01 * MG_L, rel=1e-3)


def test_a_second_stage_may_not_count_a_solute_otherwise(run, command):
    run(column(days=3), "first.out")
    status, said = command(column(solute="UNIT Bq/l").replace("STEADY STATE", 'STATE FROM "first.out"'))
    assert status == 2 and "counts salt in kg, and this deck in Bq" in said
