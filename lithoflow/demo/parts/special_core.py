"""Synthetic plugs of two rock types, with mercury curves and electrical measurements."""

from pathlib import Path

import numpy as np

from lithoflow.demo.parts import Part
from lithoflow.science.capillary import PoreSystem, intruded_by, thomeer_permeability

# The rock type, the porosity, and the entry pressure in psi.
_PLUGS = (
    *(("Sand", 0.27, 6.0), ("Sand", 0.23, 11.0), ("Sand", 0.18, 24.0)),
    *(("Grainstone", 0.22, 9.0), ("Grainstone", 0.17, 16.0), ("Grainstone", 0.12, 35.0)),
)
_EXPONENTS = {"Sand": (1.85, 1.9), "Grainstone": (2.15, 2.3)}  # m and n
_CLOSURE = 0.03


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
    return Part(
        60,
        parameters="capillary: {sigma_cos_theta: 26, density_contrast: 0.25}\n",
        top_level="capillary: [scal/mercury.csv, scal/plugs.csv]\n"
        "electrical: [scal/plugs.csv, scal/indices.csv]\n",
    )
