"""The public names are those promised, and each says its equation, units and source."""

import importlib
import inspect
import pkgutil
import re
from pathlib import Path
from typing import Literal, get_origin

import pytest

import lithoflow.science

ROOT = Path(__file__).parents[2]

# What release 1 promised. A name may be added on purpose, but never removed.
PROMISED = {
    "shale": [
        "gamma_ray_index",
        "clavier",
        "larionov_older",
        "larionov_tertiary",
        "stieber",
        "neutron_density",
        "minimum",
    ],
    "porosity": [
        "density",
        "wyllie",
        "raymer",
        "shale_corrected",
        "gaymard_poupon",
        "neutron_density",
        "mineral_pair",
    ],
    "neutron": ["from_limestone", "to_limestone"],
    "saturation": [
        "archie",
        "simandoux",
        "modified_simandoux",
        "indonesia",
        "waxman_smits",
        "juhasz_b",
        "dual_water",
        "total_to_effective",
        "apparent_water_resistivity",
    ],
    "water": [
        "arps",
        "rw_from_salinity",
        "salinity_from_rw",
        "rw_from_sp",
        "filtrate_resistivity",
        "mudcake_resistivity",
    ],
    "permeability": [
        "timur",
        "tixier",
        "coates",
        "reservoir_quality_index",
        "flow_zone_indicator",
        "from_flow_zone_indicator",
    ],
    "lithology": [
        "m_value",
        "n_value",
        "apparent_matrix_density",
        "apparent_matrix_dt",
        "apparent_matrix_u",
    ],
    "inversion": ["nnls", "constrained"],
    "fractured": ["fracture_porosity", "rasmus_m", "ppw_parameter", "ppw_saturation"],
    "elastic": [
        "Moduli",
        "dynamic_moduli",
        "velocity",
        "young",
        "poisson",
        "voigt",
        "reuss",
        "hill",
        "hashin_shtrikman",
    ],
    "fluids": ["Fluid", "brine", "oil", "gas", "mix"],
    "poroelasticity": [
        "gassmann",
        "gassmann_dry",
        "biot",
        "biot_dry",
        "brown_korringa",
        "brown_korringa_dry",
        "muller_sahay",
        "muller_sahay_dry",
    ],
    "shear": ["greenberg_castagna"],
    "gravity.tide": ["longman"],
    "gravity.density": ["free_air_gradient", "interval_density"],
    "gravity.bodies": ["layer", "sphere", "cylinder", "prism"],
}
MODULES = {
    found.name.removeprefix("lithoflow.science."): importlib.import_module(found.name)
    for found in pkgutil.walk_packages(lithoflow.science.__path__, "lithoflow.science.")
}
PUBLIC = {
    f"{module}.{name}": getattr(MODULES[module], name)
    for module, names in PROMISED.items()
    for name in names
}
ENTRIES = set(re.findall(r"\*\*(.+?)\*\*", (ROOT / "docs/references.md").read_text("utf-8")))

UNIT = re.compile(
    r"as a fraction|without unit|\bin (the log's unit|(hundreds of )?us/ft|g/cm3|cm3/g|ohm\.m|gAPI"
    r"|b/e|barns/cm3|degC|ppm|mV|mD|micrometres|meq/cm3|\(S/m|[GM]Pa|m3/m3|mGal|m|degrees|UTC)\b"
)
AUTHOR = r"[A-ZÀ-Ý][a-zà-ÿ]+(?:-[A-Z][a-z]+)?"
CITATION = re.compile(
    rf"((?:{AUTHOR}, )?{AUTHOR} and (?:{AUTHOR}|others)|{AUTHOR}|CODATA)"
    r"(?:'s)? \(?((?:19|20)\d\d)\b"
)


def section(text, title):
    """The indented lines under a title."""
    found = re.search(rf"^{title}:(?::\n)?\n((?:    .*\n?)+)", text, re.MULTILINE)
    return found[1] if found else ""


def one_line(text):
    return " ".join(text.split())


def is_a_choice(parameter):
    return parameter.annotation is str or get_origin(parameter.annotation) is Literal


def argument_faults(public, lines):
    described = dict(re.findall(r"^    \*?(\w+): (.*(?:\n        .*)*)", lines, re.MULTILINE))
    parameters = inspect.signature(public).parameters
    if list(described) != list(parameters):
        return ["arguments differ"]
    return [
        f"no unit for {name}"
        for name, parameter in parameters.items()
        if not is_a_choice(parameter) and not UNIT.search(one_line(described[name]))
    ]


def faults(public, text):
    if inspect.isclass(public):
        return argument_faults(public, section(text, "Attributes"))
    found = argument_faults(public, section(text, "Args"))
    if " = " not in section(text, "Equation"):
        found.append("no equation")
    if not re.search(r"^    .*\n\n\S.*(\n\S.*)*\n\nArgs:", text, re.MULTILINE):
        found.append("no limits")
    if not UNIT.search(one_line(section(text, "Returns"))):
        found.append("no unit for the result")
    for source in one_line(text.partition("\nSource:")[2]).split("; "):
        if not any(
            source.startswith((f"{entry},", f"{entry}.")) or source == entry for entry in ENTRIES
        ):
            found.append("unknown source")
    return found


def unlisted(text):
    cited = {f"{authors} ({year})" for authors, year in CITATION.findall(one_line(text))}
    # A capitalised word before two authors may be prose, and not a third author.
    return {name for name in cited if not {name, name.partition(", ")[2]} & ENTRIES}


def test_the_public_names_are_those_promised():
    declared = {
        name: set(module.__all__) for name, module in MODULES.items() if hasattr(module, "__all__")
    }
    assert declared == {name: set(names) for name, names in PROMISED.items()}


@pytest.mark.parametrize("name", PUBLIC)
def test_docstring_gives_equation_limits_units_and_source(name):
    assert faults(PUBLIC[name], inspect.getdoc(PUBLIC[name])) == []


@pytest.mark.parametrize(
    ("pattern", "replacement", "fault"),
    [
        (r"    rt: .*\n", "", "arguments differ"),
        (r"True resistivity, in ohm.m", "True resistivity in mud", "no unit for rt"),
        (r"Sw = .*", "Archie's law", "no equation"),
        (r"(?s)It holds.*?\n\n", "", "no limits"),
        (r"as a fraction of the porosity given", "", "no unit for the result"),
        (r"1942", "1943", "unknown source"),
        (r"Source:.*", "", "unknown source"),
    ],
)
def test_each_gap_in_a_docstring_is_found(pattern, replacement, fault):
    archie = PUBLIC["saturation.archie"]
    assert faults(archie, re.sub(pattern, replacement, inspect.getdoc(archie))) == [fault]


def test_every_author_and_year_in_science_and_methods_is_in_the_references():
    assert unlisted("as Archie (1942) and Nobody (1999) say") == {"Nobody (1999)"}
    paths = [*ROOT.glob("lithoflow/science/**/*.py"), *ROOT.glob("docs/methods/*.md")]
    missing = {path.name: unlisted(path.read_text("utf-8")) for path in paths}
    assert paths
    assert {name: cited for name, cited in missing.items() if cited} == {}
