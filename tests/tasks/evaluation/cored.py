"""Projects with synthetic plugs, and the examples of the manual."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from tests.projects import planted_project


def add_plugs(project, name, seed=0, every=2, scatter=0.25, log_k=None):
    """Plugs at log depth that scatter about the planted permeability, or about ``log_k``."""
    well, rng = project.wells[name], np.random.default_rng(seed)
    log_k = np.log10(well.truth["PERM"]) if log_k is None else log_k
    k = 10 ** (log_k + rng.normal(0, scatter, len(log_k)))
    plugs = pd.DataFrame({"depth": well.logs["DEPTH"], "phi": well.truth["PHIE"], "k": k})[::every]
    plugs.to_csv(project.folder / f"{name}.csv", index=False)
    project.set("wells", name, "core", f"{name}.csv")
    return plugs


def cored_project(folder, cored=("A",), uncored=("B",), **permeability):
    project = planted_project(folder, (*cored, *uncored), noise=0)
    for seed, name in enumerate(cored):
        add_plugs(project, name, seed)
    return project.set("parameters", "permeability", permeability)


def example(page):
    """The first project file on a page of the manual."""
    text = (Path(__file__).parents[3] / "docs" / page).read_text(encoding="utf-8")
    return yaml.safe_load(re.search(r"^```yaml\n(.*?)^```", text, re.M | re.S)[1])
