"""Synthetic plugs of two rock types, and a well that takes its m and n from them."""

from pathlib import Path

import numpy as np

from lithoflow.demo import synthetic
from lithoflow.demo.parts import Part
from lithoflow.demo.synthetic_files import las_bytes
from lithoflow.science.capillary import PoreSystem, intruded_by, thomeer_permeability

# The rock type, the porosity, and the entry pressure in psi.
_PLUGS = (
    *(("Sand", 0.27, 6.0), ("Sand", 0.23, 11.0), ("Sand", 0.18, 24.0)),
    *(("Grainstone", 0.22, 9.0), ("Grainstone", 0.17, 16.0), ("Grainstone", 0.12, 35.0)),
)
_EXPONENTS = {"Sand": (1.85, 1.9), "Grainstone": (2.15, 2.3)}  # m and n
_CLOSURE = 0.03
_WELL = "SYNTHETIC-PLUGS"
_ENTRY = f"""\
{_WELL}:
  logs: scal/{_WELL}.las
  tops: {{Sand: 2000}}
  parameters:
    porosity: {{shale_density: {synthetic.SHALE_DENSITY:g}}}
    saturation: {{method: archie, m: plugs, n: plugs}}  # of the rock type with the zone's name
"""


def write(folder: Path) -> Part:
    """Write the curves with a column for each plug, and the other tables with a row for each."""
    random, pressure = np.random.default_rng(20), np.geomspace(0.5, 30_000, 45)
    curves = {"Mercury pressure (psi)": pressure}
    plugs = ["Plug,Rock type,Porosity (%),Permeability (mD),Formation factor"]
    indices = ["Plug,Sw (%),Resistivity index"]
    for number, (rock_type, porosity, entry) in enumerate(_PLUGS, 1):
        name, (m, n) = f"SYNTHETIC-{number}", _EXPONENTS[rock_type]
        systems = [PoreSystem(entry, 0.2, 1.0)]
        if rock_type == "Grainstone":
            systems = [PoreSystem(entry, 0.3, 0.68), PoreSystem(40 * entry, 0.15, 0.35)]
        surface = _CLOSURE * (1 - np.exp(-pressure / 0.6))
        curves[f"{name} (%)"] = 100 * (
            surface + intruded_by(systems, pressure) + random.normal(0, 0.001, len(pressure))
        )
        _, g, volume = systems[0]
        perm = thomeer_permeability(entry=entry, g=g, bulk_volume=volume * porosity)
        perm, factor = perm * random.lognormal(0, 0.2), porosity**-m * random.lognormal(0, 0.04)
        plugs.append(f"{name},{rock_type},{100 * porosity:.1f},{perm:.1f},{factor:.1f}")
        for sw in (0.8, 0.6, 0.45, 0.3, 0.2):
            indices.append(f"{name},{100 * sw:.0f},{sw**-n * random.lognormal(0, 0.04):.2f}")
    points = (
        ",".join(f"{value:.2f}" for value in row) for row in zip(*curves.values(), strict=True)
    )
    (folder / "scal").mkdir(exist_ok=True)
    tables = {"plugs": plugs, "indices": indices, "mercury": [",".join(curves), *points]}
    for name, lines in tables.items():
        text = "\n".join(["# Synthetic plugs", *lines, ""])
        (folder / "scal" / f"{name}.csv").write_text(text, encoding="utf-8", newline="\n")
    _write_well(folder / "scal" / f"{_WELL}.las", random)
    return Part(
        60,
        _ENTRY,
        parameters="capillary: {sigma_cos_theta: 26, density_contrast: 0.25}\n",
        top_level="capillary: [scal/mercury.csv, scal/plugs.csv]\n"
        "electrical: [scal/plugs.csv, scal/indices.csv]\n",
    )


def _write_well(path: Path, random: np.random.Generator) -> None:
    """Clean sand with the plugs' exponents, and an Sw of 0.25."""
    depth, (m, n) = 2000 + 0.25 * np.arange(120), _EXPONENTS["Sand"]
    porosity, noise = 0.22 + 0.04 * np.sin(depth / 2), random.standard_normal((3, len(depth)))
    below_sea = (depth - synthetic.DATUM_ELEVATION) / 1000
    temperature = synthetic.SEA_LEVEL_TEMPERATURE + synthetic.TEMPERATURE_GRADIENT * below_sea
    rw = synthetic.RW * (synthetic.RW_TEMPERATURE + 21.5) / (temperature + 21.5)
    logs = {
        "DEPTH": depth,
        "GR": synthetic.GR_CLEAN + 0.3 * noise[0],
        "RHOB": synthetic.MATRIX_DENSITY * (1 - porosity) + porosity + 0.003 * noise[1],
        "RT": rw / (porosity**m * 0.25**n) * np.exp(0.03 * noise[2]),
        "RXO": rw * synthetic.RMF / synthetic.RW / (porosity**m * 0.75**n),
    }
    path.write_bytes(las_bytes(_WELL, logs, synthetic.DATUM_ELEVATION, synthetic.BIT_SIZE))
