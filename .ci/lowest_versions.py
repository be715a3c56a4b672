"""Print pip constraints that hold each dependency of the product to its declared lower bound."""

import re
import sys
import tomllib
from pathlib import Path

EXTRAS = ("dask", "s3", "prisms")

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
optional = [line for extra in EXTRAS for line in project["optional-dependencies"][extra]]
for requirement in [*project["dependencies"], *optional]:
    if not (bound := re.match(r"([\w.-]+)(?:\[.*\])?>=([\w.]+)", requirement)):
        sys.exit(f"pyproject.toml: {requirement} has no lower bound.")
    print(f"{bound[1]}=={bound[2]}")
