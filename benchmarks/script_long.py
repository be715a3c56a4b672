"""What users would write without lithoflow: ``python script_long.py FIELD OUTPUT``.

One process, with lasio, vectorised NumPy, a loop over SciPy's nnls, and Parquet output.
"""

import sys
from pathlib import Path

import lasio
import numpy as np
import pandas as pd
from scipy.optimize import nnls

COMPONENTS = ["V_QUARTZ", "V_FELDSPAR", "V_CALCITE", "V_CLAY", "V_FLUID"]
# Borges and Martins (2012), equation 4: RHOB, NPHI in percent, GR, DT and unity.
RESPONSES = np.array(
    [
        [2.64, 2.52, 2.71, 2.52, 1.10],
        [-1.0, -2.0, 0.2, 20.0, 100.0],
        [1.0, 220.0, 1.0, 250.0, 0.0],
        [56.0, 69.0, 49.0, 86.0, 185.0],
        [1.0, 1.0, 1.0, 1.0, 1.0],
    ]
)


def evaluate(logs, tops):
    depth = logs["DEPTH"].to_numpy()
    logs["ZONE"] = tops["zone"].to_numpy()[np.searchsorted(tops["top (m)"], depth, "right") - 1]
    logs["TEMP"] = 15 + 0.03 * depth
    logs["VSH"] = ((logs["GR"] - 25) / (125 - 25)).clip(0, 1)
    logs["PHID"] = (2.65 - logs["RHOB"]) / (2.65 - 1.0)
    logs["PHIE"] = (logs["PHID"] - logs["VSH"] * (2.65 - 2.45) / (2.65 - 1.0)).clip(0, 1)
    readings = np.column_stack(
        [logs["RHOB"], 100 * logs["NPHI"], logs["GR"], logs["DT"], np.ones(len(logs))]
    )
    volumes = np.full((len(logs), len(COMPONENTS)), np.nan)
    for row in np.flatnonzero(np.isfinite(readings).all(axis=1)):
        volumes[row] = nnls(RESPONSES, readings[row])[0]
    logs[COMPONENTS] = volumes
    rw = 0.12 * (20 + 21.5) / (logs["TEMP"] + 21.5)
    logs["SW"] = np.sqrt(rw / (logs["PHIE"] ** 2 * logs["RT"])).clip(0, 1)
    logs["NET"] = (logs["VSH"] < 0.3) & (logs["PHIE"] > 0.1)
    logs["PAY"] = logs["NET"] & (logs["SW"] < 0.55)


def summarise(logs, step):
    for zone, rows in logs.groupby("ZONE"):
        net = rows[rows["NET"]]
        yield {
            "ZONE": zone,
            "NET": len(net) * step,
            "PAY": rows["PAY"].sum() * step,
            "PHIE": net["PHIE"].mean(),
            "SW": np.average(net["SW"], weights=net["PHIE"]) if len(net) else np.nan,
        }


def main(field, output):
    (output / "curves").mkdir(parents=True, exist_ok=True)
    tops = pd.read_csv(field / "tops.csv")
    summary = []
    for path in sorted(field.glob("logs/*.las")):
        las = lasio.read(path)
        well, logs = las.well["WELL"].value, las.df().reset_index()
        evaluate(logs, tops[tops["well"] == well])
        logs.to_parquet(output / "curves" / f"{well}.parquet")
        summary += [{"WELL": well, **row} for row in summarise(logs, las.well["STEP"].value)]
    pd.DataFrame(summary).to_parquet(output / "summary.parquet")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
