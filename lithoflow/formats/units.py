"""Units as people and logging software spell them, and conversion between them.

A spelling is looked up within the kind of quantity that is wanted, so ``F`` is feet for a depth
and Fahrenheit for a temperature, and letter case never matters.
"""

# Russian names and units are in Cyrillic on purpose.
# ruff: noqa: RUF001

import math
import re
import unicodedata
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

Values = TypeVar("Values", float, NDArray[np.float64])


class UnitError(ValueError):
    """A unit is unknown, or measures another kind of quantity than the one needed."""


class _Kind(NamedTuple):
    name: str
    examples: str
    sizes: dict[str, Fraction]


def _kind(name: str, examples: str, sizes: dict[str, Fraction | str | int]) -> _Kind:
    spelled = {word: Fraction(size) for words, size in sizes.items() for word in words.split()}
    return _Kind(name, examples, spelled)


def _per(above: str, below: str) -> str:
    return " ".join(f"{top}/{bottom}" for top in above.split() for bottom in below.split())


# Sizes are exact ratios, so that 35 % is 0.35 and not 0.35000000000000003.
_FOOT = Fraction("0.3048")
_INCH = _FOOT / 12
_POUND = Fraction("453.59237")
_PSI = _POUND * Fraction("9.80665e-9") / _INCH**2
_RANKINE = Fraction(5, 9)

_METRES = "m meter meters metre metres mtr metro metros м метер метр 米"
_FEET = "ft f feet foot pe pes pé pés"
_MICROSECONDS = "us usec microsec microsecond microseconds mks мкс"
_SECONDS = "s sec secs second seconds"
_CELSIUS = "degc c celsius dgc degreec degreesc deg.c deg-c deg_c oc"
_FAHRENHEIT = "degf f fahrenheit dgf degreef degreesf deg.f deg-f deg_f of"
_KELVIN = "k degk kelvin"
_CUBIC_CM = "cm3 cc c3 ml ccm cubiccm cubiccentimeter cubiccentimetre см3"

_LENGTH = _kind(
    "length",
    "m, ft, in or mm",
    {
        _METRES: 1,
        _FEET: _FOOT,
        "usft ftus": Fraction(1200, 3937),
        'in inch inches ins pol "': _INCH,
        ".1in 0.1in 0,1in in/10": _INCH / 10,
        ".1ft 0.1ft": _FOOT / 10,
        "km": 1000,
        "dm .1m 0.1m": "0.1",
        "cm см": "0.01",
        "mm мм": "0.001",
        ".5mm 0.5mm": "0.0005",
    },
)
_DENSITY = _kind(
    "density",
    "g/cm3, kg/m3 or lb/gal",
    {
        _per("g gm gr gram grams г", _CUBIC_CM)
        + " gcc g/cm gcm3 g.cm-3 gcm-3 kg/l kg/dm3 t/m3 sg": 1,
        "кг/м3 kg/m3 k/m3 k/m kgm3 kg.m-3 kgm-3 g/l": "0.001",
        "lb/gal lbm/gal lbs/gal lb/g ppg lbm/galus": _POUND / (231 * (100 * _INCH) ** 3),
        "lb/ft3 lbm/ft3 lb/f3 pcf": _POUND / (100 * _FOOT) ** 3,
    },
)
_SLOWNESS = _kind(
    "slowness",
    "us/ft or us/m",
    {_per(_MICROSECONDS, _METRES) + " uspm": 1, _per(_MICROSECONDS, _FEET) + " uspf": 1 / _FOOT},
)
_VELOCITY = _kind(
    "velocity",
    "m/s, km/s or ft/s",
    {
        _per(_METRES, _SECONDS) + " mps": 1,
        _per("km", _SECONDS): 1000,
        _per(_FEET, _SECONDS) + " fps": _FOOT,
        _per("kft", _SECONDS): 1000 * _FOOT,
    },
)
_RESISTIVITY = _kind(
    "resistivity",
    "ohm.m",
    {
        "ohm.m ohmm ohm-m ohm_m ohm/m ohms.m ohmsm ohm-meter ohm-metre ohmm2/m ohm.m2/m омм": 1,
        "ohmmeter ohmmeters ohmmetre ohmmetres ohm.meter ohm.metre ohm-meters ом.м ом-м": 1,
        "ohm.cm ohmcm ohm-cm": "0.01",
        "ohm.ft ohmft ohm-ft": _FOOT,
    },
)
_CONDUCTIVITY = _kind(
    "conductivity",
    "S/m or mS/m",
    {
        "s/m mho/m mhos/m": 1,
        "ms/m mmho/m mmhos/m mmo/m mmh/m mmho mmhos мсм/м": "0.001",
        "ms/cm mmho/cm ds/m": "0.1",
        "us/cm umho/cm": "0.0001",
    },
)
_FRACTION = _kind(
    "proportion",
    "fraction, v/v or %",
    {
        "fraction frac frac. fract fr v/v v/v_decimal vol/vol dec decp decimal m3/m3 ft3/ft3 "
        "cf/cf cfcf cm3/cm3 fração fracao": 1,
        "% percent perc pct pu p.u. p.u lpu spu dpu su v/v_percent %v/v vol%": "0.01",
    },
)
_TEMPERATURE = _kind(
    "temperature", "degC, degF or K", {_CELSIUS: 1, _FAHRENHEIT: _RANKINE, _KELVIN: 1}
)
_FREEZING_POINT = dict.fromkeys(_FAHRENHEIT.split(), 32.0) | dict.fromkeys(_KELVIN.split(), 273.15)
_GRADIENT_LENGTHS = {
    "m": Fraction(1),
    "100m hm": Fraction(100),
    "km 1000m": Fraction(1000),
    "ft f": _FOOT,
    "100ft 100f": 100 * _FOOT,
    "1000ft kft": 1000 * _FOOT,
}
_PRESSURES = {
    "mpa mpaa": Fraction(1),
    "gpa": Fraction(1000),
    "kpa kpaa": Fraction("1e-3"),
    "pa": Fraction("1e-6"),
    "bar bars bara barabs": Fraction("0.1"),
    "kbar": Fraction(100),
    "atm": Fraction("0.101325"),
    "kgf/cm2 kg/cm2": Fraction("0.0980665"),
    "psi psia psiabs": _PSI,
    "kpsi ksi": 1000 * _PSI,
}


def _gradients(sizes: dict[str, Fraction]) -> dict[str, Fraction | str | int]:
    return {
        _per(above, below): size / length
        for above, size in sizes.items()
        for below, length in _GRADIENT_LENGTHS.items()
    }


_KINDS = (
    _LENGTH,
    _DENSITY,
    _SLOWNESS,
    _VELOCITY,
    _RESISTIVITY,
    _CONDUCTIVITY,
    _FRACTION,
    _TEMPERATURE,
    _kind("temperature gradient", "degC/km or degF/100ft", _gradients(_TEMPERATURE.sizes)),
    _kind("pressure", "MPa, GPa, bar or psi", {**_PRESSURES}),
    _kind(
        "gauge pressure",
        "barg, psig or kPag",
        {"barg": 1, "psig": 10 * _PSI, "kpag": Fraction("0.01"), "mpag": 10},
    ),
    _kind("pressure gradient", "MPa/m, bar/m or psi/ft", _gradients(_PRESSURES)),
    _kind("gamma radiation", "gAPI", {"gapi api apiu uapi api-gr api_gr apigr apiunits degapi": 1}),
    _kind(
        "voltage", "mV or V", {"mv mvolt mvolts мв millivolt millivolts": 1, "v volt volts": 1000}
    ),
    _kind("photoelectric factor", "b/e", {_per("b barn barns", "e el elec electron") + " barn": 1}),
    _kind(
        "permeability",
        "mD or D",
        {
            "md mdarcy millidarcy millidarcies": 1,
            "d darcy darcies": 1000,
            "um2": "1013.25",
            "10-3um2 10\u22123um2": "1.01325",
            "ud": "1e-3",
            "nd": "1e-6",
            "m2": 1 / Fraction("9.869233e-16"),
        },
    ),
    _kind("concentration", "ppm or kppm", {"ppm mg/kg": 1, "kppm ppk g/kg": 1000, "wt% %": 10000}),
    _kind(
        "angle",
        "deg or rad",
        {"deg dega degree degrees graus град 度": 1, "rad radian radians": Fraction(180 / math.pi)},
    ),
    _kind(
        "gravity",
        "mGal or uGal",
        {"mgal": 1, "ugal microgal": "1e-3", "gal": 1000, "m/s2": 100000, "um/s2 gu": "0.1"},
    ),
    _kind(
        "time",
        "s, ms or us",
        {
            _SECONDS: 1,
            "ms msec": "1e-3",
            _MICROSECONDS: "1e-6",
            "ns": "1e-9",
            "min": 60,
            "h hr hour hours": 3600,
        },
    ),
    _kind("mass", "g or kg", {"g gram grams": 1, "kg": 1000, "mg": "1e-3", "lb lbm": _POUND}),
    _kind(
        "volume",
        "cm3 or m3",
        {_CUBIC_CM: 1, "mm3": "1e-3", "l": 1000, "m3": 10**6, "in3": (100 * _INCH) ** 3},
    ),
    _kind(
        "flow rate",
        "cm3/s or cm3/min",
        {
            _per(_CUBIC_CM, _SECONDS): 1,
            _per(_CUBIC_CM, "min"): Fraction(1, 60),
            _per(_CUBIC_CM, "h hr"): Fraction(1, 3600),
            "l/min": Fraction(1000, 60),
            "m3/s": 10**6,
        },
    ),
    _kind("frequency", "Hz, kHz or MHz", {"hz": 1, "khz": 1000, "mhz": 10**6}),
    _kind("interfacial tension", "mN/m or dyn/cm", {"mn/m dyn/cm dyne/cm dynes/cm": 1}),
    _kind("viscosity", "cP or Pa.s", {"cp mpa.s mpas centipoise": 1, "pa.s pas": 1000}),
    _kind("charge per volume", "meq/cm3", {_per("meq", _CUBIC_CM) + " eq/l": 1, "meq/l": "1e-3"}),
)

# Kinds that are each other's inverse, and the product of the two in units of size 1.
_INVERSES = {
    _SLOWNESS.name: (_VELOCITY, 10**6),
    _VELOCITY.name: (_SLOWNESS, 10**6),
    _RESISTIVITY.name: (_CONDUCTIVITY, 1),
    _CONDUCTIVITY.name: (_RESISTIVITY, 1),
}
_SYMBOLS = str.maketrans(
    {"\N{GREEK SMALL LETTER MU}": "u", "°": "deg", "ω": "ohm", "·": ".", "*": ".", "⋅": "."}
)


@lru_cache(maxsize=4096)
def spelling(text: str) -> str:
    """The form in which a unit is looked up: lower case, with no spaces, brackets or symbols."""
    plain = unicodedata.normalize("NFKC", text.replace("º", "°")).lower().replace("**", "")
    plain = re.sub(r"(?<=\w)[ _]per[ _](?!cent$)", "/", plain)
    return re.sub(r"[\s^()\[\]]", "", plain.translate(_SYMBOLS))


def is_unit(text: str) -> bool:
    """Whether ``text`` spells a known unit of any kind."""
    return bool(_kinds_of(spelling(text)))


def convert(values: Values, given: str, wanted: str) -> Values:
    """Convert ``values`` from the unit ``given`` to the unit ``wanted``.

    Velocity and slowness convert to each other, as do conductivity and resistivity; a zero then
    gives infinity. Temperatures are points on the scale, not differences.
    """
    source, target = spelling(given), spelling(wanted)
    kinds = _kinds_of(target)
    if not kinds:
        raise UnitError(f"'{wanted}' is not a known unit")
    for kind in kinds:
        if source in kind.sizes:
            return _within(kind, values, source, target)
    kind = kinds[0]
    if kind.name in _INVERSES:
        inverse, product = _INVERSES[kind.name]
        if source in inverse.sizes:
            with np.errstate(divide="ignore", over="ignore"):
                result = np.divide(
                    float(product / inverse.sizes[source] / kind.sizes[target]), values
                )
            return result if isinstance(values, np.ndarray) else float(result)
    raise UnitError(f"a unit of {kind.name} ({kind.examples}) is needed, but {_describe(given)}")


@lru_cache(maxsize=4096)
def converts(given: str, wanted: str) -> bool:
    """Whether values in the unit ``given`` can be brought to the unit ``wanted``."""
    try:
        convert(1.0, given, wanted)
    except UnitError:
        return False
    return True


def _within(kind: _Kind, values: Values, source: str, target: str) -> Values:
    numerator, denominator = _ratio(kind.name, source, target)
    start, end = 0.0, 0.0
    if kind is _TEMPERATURE:
        start, end = _FREEZING_POINT.get(source, 0.0), _FREEZING_POINT.get(target, 0.0)
    if numerator == denominator and start == end:
        return values
    with np.errstate(over="ignore"):
        return (values - start) * numerator / denominator + end


@cache
def _ratio(kind: str, source: str, target: str) -> tuple[float, float]:
    sizes = next(other.sizes for other in _KINDS if other.name == kind)
    ratio = sizes[source] / sizes[target]
    return float(ratio.numerator), float(ratio.denominator)


@lru_cache(maxsize=4096)
def _kinds_of(word: str) -> tuple[_Kind, ...]:
    return tuple(kind for kind in _KINDS if word in kind.sizes)


def _describe(given: str) -> str:
    word = spelling(given)
    if not word:
        return "none was given"
    kind = next((kind for kind in _KINDS if word in kind.sizes), None)
    return f"'{given}' is " + (f"a unit of {kind.name}" if kind else "not a known unit")
