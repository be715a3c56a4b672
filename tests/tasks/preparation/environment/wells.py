"""A well of constant logs, at the reference conditions unless a test changes them."""

import numpy as np

from tests.projects import Project

SIZE = 4
LOGS = {"GR": 100, "NPHI": 0.34, "RHOB": 2.4, "RT": 20, "RMED": 20, "RSHAL": 20, "RXO": 20}
REFERENCE = {"mud_weight": "1 g/cm3", "bit_size": 8, "rm": 1, "rm_temperature": "75 degF"}


def well(folder, environment, header="", temperature="75 degF", **changes):
    curves = {"DEPTH": 1000 + np.arange(SIZE), **LOGS, "CALI": 8, **changes}
    project = Project(folder)
    project.add_curves("A", **{k: np.full(SIZE, v) for k, v in curves.items() if v is not None})
    file = project.folder / project.data["wells"]["A"]["logs"]
    file.write_text(file.read_text().replace("~A\n", f"~P\n{header}\n~A\n"))
    parameters = {"temperature": {"value": temperature}, "environment": environment or "on"}
    off = dict.fromkeys(("shale", "porosity", "saturation", "pay"), "off")
    return project.set("parameters", parameters | off)
