"""What users would write for short wells: ``python script_short.py FIELD OUTPUT``.

One process, with lasio, vectorised pandas and Parquet output. It checks nothing.
"""

import sys
from pathlib import Path

import lasio
import numpy as np
import pandas as pd

FOOT = 0.3048


def evaluate(logs, tops):
    zones = np.array([None, *tops["zone"]], object)
    logs["ZONE"] = zones[np.searchsorted(tops["top (m)"], logs["DEPTH"], "right")]
    gr, porosity, rt = (logs.get(name, logs["DEPTH"] * np.nan) for name in ("GR", "DPHI", "ILD"))
    logs["VSH"] = ((gr - 25) / (125 - 25)).clip(0, 1)
    logs["PHIE"] = porosity.clip(0, 1)
    logs["SW"] = ((0.5 / (logs["PHIE"] ** 2 * rt)) ** 0.5).clip(0, 1)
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
    every_top = pd.read_csv(field / "tops.csv").sort_values("top (m)")
    tops = dict(list(every_top.groupby("well")))
    summary = []
    for path in sorted(field.glob("logs/*.las")):
        las = lasio.read(path)
        well, logs = path.stem, las.df().rename_axis("DEPTH").reset_index()
        if las.curves[0].unit.upper() in ("F", "FT"):
            logs["DEPTH"] *= FOOT
        evaluate(logs, tops.get(well, every_top[:0]))
        logs.to_parquet(output / "curves" / f"{path.stem}.parquet")
        step = logs["DEPTH"].diff().abs().median()
        summary += [{"WELL": well, **row} for row in summarise(logs, step)]
    pd.DataFrame(summary).to_parquet(output / "summary.parquet")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
