import numpy as np
import pytest

from lithoflow.formats.units import UnitError, convert, is_unit


# Expected values are the definitions of the units (1 ft = 0.3048 m, 1 lb = 453.59237 g, ...).
@pytest.mark.parametrize(
    ("value", "given", "wanted", "expected"),
    [
        (1000, "FT", "m", 304.8),
        (120, "0.1 in", "m", 0.3048),
        (120, ".1IN", "ft", 1),
        (215.9, "MM", "in", 8.5),
        (2650, "kg/m³", "g/cm3", 2.65),
        (10, "ppg", "g/cm3", 1.198264273),
        (1.198264273, "G/C3", "lb/gal", 10),
        (250, "µs/m", "us/ft", 76.2),
        (3048, "m/s", "us/ft", 100),
        (100, "US/F", "m/s", 3048),
        (250, "mmho/m", "ohm.m", 4),
        (4, "Ω·m", "S/m", 0.25),
        (212, "°F", "degC", 100),
        (212, "F", "degC", 100),
        (300, "K", "degC", 26.85),
        (20, "ºC", "degF", 68),
        (26, "degC/km", "degC/m", 0.026),
        (3, "°C/100 m", "degC/m", 0.03),
        (1.8, "degF/100ft", "degC/m", 1 / 30.48),
        (1000, "psi", "MPa", 6.894757293),
        (370, "kbar", "GPa", 37),
        (1, "psi/ft", "MPa/m", 0.02262059479),
        (1.5, "D", "mD", 1500),
        (35, "kppm", "ppm", 35000),
        (np.pi, "rad", "deg", 180),
        (50, "uGal", "mGal", 0.05),
        (2, "ms", "us", 2000),
        (1, "kg", "g", 1000),
        (1, "L", "cm3", 1000),
        (1, "MHz", "Hz", 1e6),
        (1, "Pa.s", "cP", 1000),
        (0.3, "meq/mL", "meq/cm3", 0.3),
        (1, "V", "mV", 1000),
        (80, "API", "gAPI", 80),
        (3, "B/ELEC", "b/e", 3),
    ],
)
def test_conversion_follows_the_definitions(value, given, wanted, expected):
    assert convert(value, given, wanted) == pytest.approx(expected, rel=1e-9)
    assert is_unit(given)


def test_percent_gives_the_fraction_that_one_would_type():
    assert convert(np.array([35.0, 57.0]), "%", "fraction").tolist() == [0.35, 0.57]


def test_missing_stays_missing_and_zero_conductivity_is_infinite():
    result = convert(np.array([np.nan, 0.0]), "mS/m", "ohm.m")
    np.testing.assert_array_equal(result, [np.nan, np.inf])


@pytest.mark.parametrize(
    ("given", "message"),
    [("m", "density.*'m' is a unit of length"), ("stone", "'stone' is not a known"), ("", "none")],
)
def test_error_says_what_was_needed_and_given(given, message):
    with pytest.raises(UnitError, match=message):
        convert(1.0, given, "g/cm3")


def test_words_are_not_units():
    assert not any(map(is_unit, ["", "auto", "PHIE", "unknown"]))


@pytest.mark.parametrize(
    ("unit", "millidarcies"), [("µm²", 1013.25), ("10-3 um2", 1.01325), ("10⁻³ µm²", 1.01325)]
)
def test_a_darcy_is_0_9869_square_micrometres(unit, millidarcies):
    assert convert(1.0, unit, "mD") == pytest.approx(millidarcies)
