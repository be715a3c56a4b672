"""The cases that are timed within one process: reading a LAS file, and mineral inversion."""

import os
import subprocess
import sys
import tempfile
import timeit
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median

import lasio
import numpy as np
import scipy.optimize
from script_long import RESPONSES
from short_wells import DATA

import lithoflow
from lithoflow.science import inversion

DEPTHS = 100_000
NOISE = np.array([0.02, 1.5, 5, 2, 0.3, 0.2, 2])
# To the study's model, dolomite, anhydrite and pyrite; and U, potassium and shear slowness.
# The numbers only have to be typical.
EIGHT = np.block(
    [
        [
            RESPONSES[:4],
            np.array([[2.87, 2.98, 5.0], [2, -1, -2], [5, 2, 0], [43.5, 50, 39]]),
        ],
        [np.array([[4.8, 7.2, 13.8, 8.7, 0.4, 9, 15, 85]])],
        [np.array([[0, 11, 0, 4.5, 0, 0, 0, 0]])],
        [np.array([[88, 110, 89, 180, 350, 72, 92, 62]])],
    ]
)

Case = tuple[str, float, str, float, str]
"""Its name, our seconds, the other's name and seconds, and the goal."""


def seconds(call: Callable[[], object]) -> float:
    call()
    return median(timeit.repeat(call, number=1, repeat=7))


def cases() -> Iterator[Case]:
    if (las := DATA / "volve" / "F-12_logs.las").is_file():
        with warnings.catch_warnings(action="ignore"):
            ours = seconds(lambda: lithoflow.read_logs(las))
        yield "reading `F-12_logs.las`", ours, "lasio", seconds(lambda: lasio.read(las)), "6"
    else:
        print(f"There is no {las}; set LITHOFLOW_DATA to time reading it.", file=sys.stderr)
    yield from _inversion(RESPONSES[:4], "15")
    yield from _inversion(EIGHT, "")


def _inversion(responses: np.ndarray, goal: str) -> Iterator[Case]:
    logs, components = responses.shape
    rng, noise = np.random.default_rng(0), NOISE[:logs]
    volumes = rng.dirichlet(np.full(components, 0.5), DEPTHS).T
    readings = responses @ volumes + noise[:, None] * rng.standard_normal((logs, DEPTHS))
    matrix = np.vstack([responses, np.ones(components)])
    rows = np.column_stack([*readings, np.ones(DEPTHS)])

    def loop() -> np.ndarray:
        return np.array([scipy.optimize.nnls(matrix, row)[0] for row in rows])

    np.testing.assert_allclose(inversion.nnls(responses, readings).T, loop(), rtol=0, atol=1e-8)
    case = f"inversion of {DEPTHS:,} depths, {components} components"
    ours = seconds(lambda: inversion.nnls(responses, readings))
    yield f"{case}, `nnls`", ours, "SciPy loop", seconds(loop), goal
    if python := os.environ.get("QUICK_PP_PYTHON"):
        ours = seconds(lambda: inversion.constrained(responses, readings, uncertainties=noise))
        found = inversion.constrained(responses, readings, uncertainties=noise)
        theirs = _quick_pp(python, responses / noise[:, None], readings / noise[:, None], found)
        yield f"{case}, `constrained`", ours, "quick-pp", theirs, ""


def _quick_pp(python: str, responses: np.ndarray, readings: np.ndarray, ours: np.ndarray) -> float:
    with tempfile.TemporaryDirectory() as folder:
        np.savez(Path(folder, "problem.npz"), responses=responses, readings=readings, ours=ours)
        peer = Path(__file__).resolve().with_name("peer_quick_pp.py")
        return float(subprocess.check_output([python, peer], cwd=folder).split()[-1])
