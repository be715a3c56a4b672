"""Three synthetic wells in a shaly sand: an oil well, a deviated one, and a dry hole."""

from pathlib import Path

from lithoflow.demo import synthetic
from lithoflow.demo.parts import Part
from lithoflow.demo.synthetic import SyntheticWell, synthetic_well


def wells() -> list[SyntheticWell]:
    """The wells, with their truth."""
    return [
        synthetic_well("SYNTHETIC-1", 1),
        synthetic_well("SYNTHETIC-2", 2, inclination=40, oil_fraction=0.8),
        synthetic_well("SYNTHETIC-3", 3, oil_fraction=0),
    ]


def write(folder: Path) -> Part:
    """Write the logs, surveys and tops."""
    (folder / "logs").mkdir(exist_ok=True)
    (folder / "surveys").mkdir(exist_ok=True)
    tops, entries = ["well,zone,top (m)"], ""
    for well in wells():
        well.write_las(folder / "logs" / f"{well.name}.las")
        well.write_survey(folder / "surveys" / f"{well.name}.csv")
        tops += [f"{well.name},{zone},{top}" for zone, top in well.tops.items()]
        entries += (
            f"{well.name}:\n"
            f"  survey: surveys/{well.name}.csv\n"
            f"  datum_elevation: {synthetic.DATUM_ELEVATION:g} m\n"
            "  tops: tops.csv\n"
        )
    (folder / "tops.csv").write_text("\n".join([*tops, ""]), encoding="utf-8")
    return Part(0, entries, _PARAMETERS, _TOP_LEVEL + _PLOTS)


_TOP_LEVEL = """\
logs: logs/*.las  # their headers name the wells
zone_groups:
  Reservoir: [Main Sand, Middle Shale, Lower Sand]
"""

_PARAMETERS = f"""\
temperature:
  value: {synthetic.SEA_LEVEL_TEMPERATURE:g} degC
  at_tvdss: 0 m
  gradient: {synthetic.TEMPERATURE_GRADIENT:g} degC/km
shale:
  method: linear
  gr_clean: {synthetic.GR_CLEAN:g}
  gr_shale: {synthetic.GR_SHALE:g}
porosity:
  method: density
  matrix: sandstone
  shale_density: auto  # estimated from each well's logs
permeability:
  method: formula
  formula: 10 ** ({synthetic.PERM_PER_PHIE:g} * PHIE - {-synthetic.PERM_PER_VSH:g} * VSH \
- {-synthetic.PERM_INTERCEPT:g})
saturation:
  method: modified_simandoux
  rw: {synthetic.RW:g} ohm.m
  rw_temperature: {synthetic.RW_TEMPERATURE:g} degC
  rmf: {synthetic.RMF:g} ohm.m
  rmf_temperature: {synthetic.RW_TEMPERATURE:g} degC
  rsh: auto
  m: {synthetic.M:g}
  n: {synthetic.N:g}
pay:
  net: VSH < 0.3 and PHIE > 0.1
  pay: SW < 0.55
"""
_PLOTS = """\
plots:  # beside the built-in ones
  crossplots:
    Porosity and saturation: {x: PHIE, y: SW, colour: VSH, where: NET == 1}
  tracks:
    Apparent water:
      view: detail
      scale: [0.001, 10]
      log: true
      curves:
        - {curve: RWA, colour: green}
        - {curve: RW, colour: blue, fill: RWA, fill_colour: "#d3ebd7"}
"""
