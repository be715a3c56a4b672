"""Three synthetic wells in one oil column, with a planted Leverett function. One is part swept."""

from pathlib import Path

import numpy as np

from lithoflow.demo import synthetic
from lithoflow.demo.parts import Part
from lithoflow.demo.synthetic_files import las_bytes
from lithoflow.science.arrays import Array

LEVEL = 2400.0  # m TVDSS
A, B, SWIRR = 0.4, -0.6, 0.1
SIGMA_COS_THETA, DENSITY_CONTRAST = 26.0, 0.25  # mN/m, g/cm3
_RESIDUAL_OIL = 0.25


def column_logs(tvdss: Array, seed: int, swept_to: float = LEVEL) -> dict[str, Array]:
    """The logs of clean sand at some depths. Water has come back below ``swept_to``."""
    rng = np.random.default_rng(seed)
    knots = np.arange(tvdss.min(), tvdss.max() + 2, 2.0)
    phie = np.interp(tvdss, knots, rng.uniform(0.16, 0.28, len(knots)))
    perm = 10 ** (synthetic.PERM_INTERCEPT + synthetic.PERM_PER_PHIE * phie)
    # In field units, J = 0.2166 Pc sqrt(k / porosity) / (sigma cos theta), with Pc in psi.
    psi = 1.42233 * DENSITY_CONTRAST * np.maximum(LEVEL - tvdss, 1e-9)
    j = 0.2166 * psi * np.sqrt(perm / phie) / SIGMA_COS_THETA
    sw = SWIRR + (1 - SWIRR) * np.minimum(1, A * j**B)
    sw = np.where(tvdss > swept_to, np.maximum(sw, 1 - _RESIDUAL_OIL), sw)
    temperature = synthetic.SEA_LEVEL_TEMPERATURE + synthetic.TEMPERATURE_GRADIENT * tvdss / 1000
    rw = synthetic.RW * (synthetic.RW_TEMPERATURE + 21.5) / (temperature + 21.5)
    noise = rng.standard_normal((3, len(tvdss)))
    return {
        "GR": synthetic.GR_CLEAN + 0.3 * noise[0],
        "RHOB": synthetic.MATRIX_DENSITY * (1 - phie) + phie + 0.003 * noise[1],
        "RT": rw / (phie * sw) ** 2 * np.exp(0.03 * noise[2]),
        "RXO": rw * synthetic.RMF / synthetic.RW / (phie * sw**0.2) ** 2,
    }


def write(folder: Path) -> Part:
    """Write the wells. Their function is fitted to the two that are not swept."""
    (folder / "height").mkdir(exist_ok=True)
    entries = ""
    wells = {"CREST": (2330, LEVEL), "FLANK": (2365, LEVEL), "SWEPT": (2350, 2365)}
    for seed, (place, (top, swept_to)) in enumerate(wells.items()):
        name, tvdss = f"SYNTHETIC-{place}", top + 0.25 * np.arange(240)
        depth = tvdss + synthetic.DATUM_ELEVATION
        logs = {"DEPTH": depth} | column_logs(tvdss, seed, swept_to)
        data = las_bytes(name, logs, synthetic.DATUM_ELEVATION, synthetic.BIT_SIZE)
        (folder / "height" / f"{name}.las").write_bytes(data)
        entries += f"{name}:\n  logs: height/{name}.las\n  tops: {{Oil Sand: {depth[0]:g}}}\n"
        entries += "  parameters: *oil_sand\n" if seed else _PARAMETERS
    return Part(14, entries)


_PARAMETERS = f"""\
  parameters: &oil_sand
    porosity: {{shale_density: {synthetic.SHALE_DENSITY:g}}}
    saturation: {{method: archie}}
    saturation_height:
      function: logs  # fitted, and scored on wells left out
      leave_out: SYNTHETIC-SWEPT
      free_water_level: {LEVEL:g} m  # or auto, or pressures
      sigma_cos_theta: {SIGMA_COS_THETA:g}
      density_contrast: {DENSITY_CONTRAST:g}
      vertical: true
"""
