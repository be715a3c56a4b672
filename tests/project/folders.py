"""Small synthetic deliveries, and what discovery makes of them."""

import io
import shutil
import zipfile
from pathlib import Path

from lithoflow.engine.registry import sections
from lithoflow.parameters.project import read_project
from lithoflow.project.discovery import Discovery
from lithoflow.project.input_files import Inputs
from lithoflow.project.locations import places

CASES = Path(__file__).parents[1] / "cases/reading"
UNITS = {"GR": "gAPI", "RHOB": "g/cm3", "RT": "ohm.m", "DT": "us/ft"}
SURVEY = "MD (m),Inc,Azim\n0,0,0\n500,0,0\n900,60,90\n1200,60,90\n"


def las(well, uwi="", top=1000, **curves):
    """Twenty depths, a metre apart, of curves that are constant."""
    curves = curves or {"GR": 40, "RHOB": 2.32, "RT": 20}
    names = "".join(f"{name}.{UNITS.get(name, 'v/v')} :\n" for name in curves)
    rows = "".join(f"{top + n} {' '.join(map(str, curves.values()))}\n" for n in range(20))
    return f"~V\nVERS. 2.0 :\n~W\nWELL. {well} :\nUWI. {uwi} :\n~C\nDEPT.m :\n{names}~A\n{rows}"


def zipped(files, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def case(name, tmp_path):
    return shutil.copytree(CASES / name, tmp_path / name)


def discover(folder):
    """What a run would find, which is then remembered as a run would."""
    home = places(folder)
    inputs = Inputs(home.folder, home.store)
    found = Discovery(read_project(home.document, str(home.file), sections()), inputs)
    inputs.save()
    return found


def logs_of(folder):
    return {n: [file.file for file in well.logs] for n, well in discover(folder).wells.items()}


def surveys_of(folder):
    layers = {n: w.scope.layer.sections for n, w in discover(folder).wells.items()}
    settings = {
        name: (layer.get("temperature") or {}).get("survey") for name, layer in layers.items()
    }
    return {name: setting.value.file for name, setting in settings.items() if setting}
