"""A synthetic field whose oil leg is an elliptic paraboloid, so its volume has a closed form."""

import numpy as np

from tests.projects import Project

CREST, RADII, HEIGHT = np.array([500_000, 6_200_000]), np.array([3000, 2000]), 30.0
POROSITY, SW, RW, FVF = 0.2, 0.2, 0.05, 1.25
PORE_VOLUME = np.pi * RADII.prod() * HEIGHT / 2 * POROSITY * (1 - SW) / 1e6
TOPS = {"Cap": 995, "Sand": 1000, "Floor": 1040}


def oil_leg(points):
    return HEIGHT * np.maximum(1 - (((points - CREST) / RADII) ** 2).sum(axis=-1), 0)


def scattered(seed, across=6):
    """Wells on a disturbed grid, of which about half are dry."""
    axis = np.linspace(-1, 1, across)
    nodes = np.array(np.meshgrid(axis, axis)).reshape(2, -1).T
    shifts = np.random.default_rng(seed).uniform(-0.7, 0.7, nodes.shape) / across
    return (CREST + RADII * (nodes + shifts)).round()


def outline(scale=1.05):
    angles = np.linspace(0, 2 * np.pi, 36, endpoint=False)
    return CREST + scale * RADII * np.column_stack([np.cos(angles), np.sin(angles)])


def write(project, file, header, rows):
    lines = [header, *(",".join(map(str, row)) for row in rows), ""]
    (project.folder / file).write_text("\n".join(lines), encoding="utf-8")


def add_well(project, name, leg, *, start=995, end=1045, tops=TOPS, without=()):
    depth = np.arange(start + 0.125, end, 0.25)
    is_sand = (depth > 1000) & (depth < 1040)
    sw = np.where(is_sand & (depth < 1000 + leg), SW, 1)
    curves = {"DEPTH": depth, "GR": np.where(is_sand, 20, 120), "RT": RW / (POROSITY * sw) ** 2}
    curves["RHOB"] = np.full(len(depth), 2.65 - 1.65 * POROSITY)
    noise = np.random.default_rng(0).normal(1, 1e-4, len(depth))  # a constant log is rejected
    logs = {k: v if k == "DEPTH" else v * noise for k, v in curves.items() if k not in without}
    project.add_curves(name, **logs)
    project.set("wells", name, "tops", tops)


def dome(folder, points):
    """The wells W0, W1 and so on, with their locations and the parameters that made them."""
    project = Project(folder, {"locations": "where.csv"})
    project.data["parameters"] = {
        "temperature": {"value": 60},
        "shale": {"gr_clean": 20, "gr_shale": 120},
        "porosity": {"method": "density", "matrix_density": 2.65, "fluid_density": 1.0},
        "saturation": {"method": "archie", "rw": RW, "rw_temperature": 60},
    }
    save, project.save = project.save, lambda: None
    for number, point in enumerate(points):
        add_well(project, f"W{number}", oil_leg(point))
    del project.save
    save()
    write(project, "where.csv", "Well,X (m),Y (m)", [(f"W{n}", *p) for n, p in enumerate(points)])
    write(project, "edge.csv", "X,Y", outline())
    return project
