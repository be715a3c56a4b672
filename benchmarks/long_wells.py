"""A field of long synthetic wells, and the check that product and script agree on it."""

from pathlib import Path

import numpy as np
import pandas as pd

from lithoflow.demo.synthetic import synthetic_well

DEPTHS = 26_000
STEP = 0.1524
SCRIPT = "script_long.py"
RW = "rw: 0.12"

PROJECT = """\
name: Synthetic benchmark
logs: logs/*.las
tops: tops.csv
parameters:
  temperature: {value: 15, at_tvd: 0, gradient: 30}
  shale: {gr_clean: 25, gr_shale: 125}
  minerals: {preset: namorado, method: nnls}
  porosity: {matrix_density: 2.65, fluid_density: 1.0, shale_density: 2.45}
  saturation: {rw: 0.12, rw_temperature: 20}
"""

EVERY_STAGE = """\
name: Synthetic benchmark
logs: logs/*.las
tops: tops.csv
core: plugs.csv
parameters:
  quality: {despike: DT}
  environment: {gamma_ray: [hole_size, mud_weight], mud_weight: 12 lb/gal}
  normalisation: on
  lithology:
    rules: [{name: sand, when: GR < 60}, {name: shale, when: GR >= 60}]
  matrix_fit: on
  minerals: {preset: namorado}
  porosity: {method: neutron_density}
  core: {shift: auto}
  permeability: {method: auto}
  saturation: {method: modified_simandoux}
  fractures: on
  uncertainty:
    realisations: 50
    parameters: {saturation.m: {sd: 0.1}}
  fluid_substitution:
    scenarios: {brine: {fluid: brine}}
"""


def write_field(folder: Path, wells: int, depths: int = DEPTHS, every_stage: bool = False) -> None:
    """Wells that are all different, with their tops and a project file."""
    (folder / "logs").mkdir(parents=True)
    tops = ["well,zone,top (m)"]
    for seed in range(wells):
        name = f"SYNTHETIC-{seed:04}"
        well = synthetic_well(name, seed, samples=depths, step=min(STEP, STEP * DEPTHS / depths))
        well.write_las(folder / "logs" / f"{name}.las")
        tops += [f"{name},{zone},{top}" for zone, top in well.tops.items()]
    (folder / "tops.csv").write_text("\n".join(tops))
    (folder / "lithoflow.yaml").write_text(EVERY_STAGE if every_stage else PROJECT)
    if every_stage:
        rows = np.searchsorted(well.logs["DEPTH"], well.tops["Main Sand"] + 0.3 * np.arange(300))
        scatter = np.random.default_rng(0).lognormal(0, 0.3, len(rows))
        plugs = {
            "well": name,
            "depth (m)": well.logs["DEPTH"][rows],
            "porosity (%)": 100 * well.truth["PHIE"][rows],
            "permeability (mD)": well.truth["PERM"][rows] * scatter,
        }
        pd.DataFrame(plugs).to_csv(folder / "plugs.csv", index=False)


def change_a_well(folder: Path, seed: int) -> None:
    """Other logs under the same name, so that all the well's stages run."""
    well = synthetic_well("SYNTHETIC-0000", 10_000 + seed, samples=DEPTHS)
    well.write_las(folder / "logs" / f"{well.name}.las")


def check_agreement(product: Path, script: Path) -> str:
    """Raise unless the two agree in every curve of every well."""
    largest = 0.0
    for path in sorted(script.glob("curves/*.parquet")):
        theirs, ours = pd.read_parquet(path), pd.read_parquet(product / "curves" / path.name)
        for name in ["VSH", "PHIE", "SW", "NET", "PAY", *theirs.filter(like="V_")]:
            values = [table[name].to_numpy(float) for table in (ours, theirs)]
            np.testing.assert_allclose(*values, rtol=0, atol=1e-8, err_msg=f"{name}, {path.name}")
            largest = max(largest, float(np.abs(np.subtract(*values)).max()))
    ours, theirs = (
        pd.read_parquet(folder / "summary.parquet").set_index(["WELL", "ZONE"]).sort_index()
        for folder in (product, script)
    )
    # The script counts whole samples, where the product cuts them at the zone's top and base.
    np.testing.assert_allclose(ours[["NET", "PAY"]], theirs[["NET", "PAY"]], rtol=0, atol=STEP)
    np.testing.assert_allclose(ours[["PHIE", "SW"]], theirs[["PHIE", "SW"]], rtol=0, atol=1e-3)
    return f"within {largest:.0e}"
