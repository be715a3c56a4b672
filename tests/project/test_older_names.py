"""A new stage takes no name from a project that had it first."""

import pytest

from lithoflow.engine.declaration import RESERVED
from lithoflow.engine.registry import is_always_renamed, stages
from lithoflow.errors import ProjectError
from tests.projects import planted_project

RELEASED = """
*_REC BAD_HOLE BVW DESCRIBED_ROCK DPHI_REJECTED DTMAA DT_REJECTED FLAT FLUID_SEEN FRAC_BAD_HOLE
FRAC_DENSITY FRAC_DRHO FRAC_FLAG FRAC_FLUSHED FRAC_M FRAC_OVAL FRAC_PADS FRAC_PEF FRAC_P_AMPLITUDE
FRAC_ROTATION FRAC_SCORE FRAC_SHALLOW FRAC_S_AMPLITUDE FRAC_TRACER FRAC_URANIUM FRAC_VPVS FS_AI
FS_AI_* FS_ESTIMATED FS_FLAG FS_KDRY FS_PRESSURE FS_RHOB_* FS_VP FS_VPVS FS_VPVS_* FS_VP_* FS_VS
FS_VS_* GR_REJECTED IMPOSSIBLE IS_ANHYDRITE IS_COAL IS_SALT LITH MISFIT MN_M MN_N MOVABLE MUDCAKE
MUD_WEIGHT M_RASMUS NET NPHI_REJECTED PAY PERM PERM_BY_COATES PERM_BY_EXPONENTIAL PERM_BY_FORMULA
PERM_BY_FZI PERM_BY_MULTIPLE PERM_BY_POROSITY_SHALE PERM_BY_POWER PERM_BY_POWER_SHALE
PERM_BY_STEPWISE PERM_BY_TIMUR PERM_BY_TIXIER PERM_EXPECTED PERM_EXTRAPOLATED PERM_HIGH PERM_LOW
PHID PHIE PHIE_P10 PHIE_P50 PHIE_P90 PHIFRAC PHIN PHIS PHIT PHI_MINERALS PHI_SOURCE PPW_P
REFERENCE_NET REFERENCE_PAY REFERENCE_PERM REFERENCE_PHIE REFERENCE_PHIT REFERENCE_SW
REFERENCE_VSH REJECTED RHOB_REJECTED RHOMA RHOMAA RM RMC RMF RT_REJECTED RW RWA RW_SP SALINITY
SPIKE SUSPECT SW SW_ARCHIE SW_DUAL_WATER SW_FORMULA SW_INDONESIA SW_MODIFIED_SIMANDOUX SW_P10
SW_P50 SW_P90 SW_PPW SW_RASMUS SW_SIMANDOUX SW_WAXMAN_SMITS SXO TEMP TVD TVDSS UMAA VSH
VSH_MINERALS VSH_SOURCE V_* ZONE
"""
CURVES = {name for stage in stages().values() for name in stage.outputs}
NEWER = {n for s in stages().values() for n in (s.name, s.settings.section)} - set(RESERVED)


def test_only_the_released_curves_rename_an_input_while_their_stage_is_off():
    assert set(filter(is_always_renamed, CURVES)) == set(RELEASED.split())


def test_a_projects_own_stages_and_curves_keep_their_names(tmp_path):
    project = planted_project(tmp_path, "A")
    functions = [
        f"@lithoflow.stage(outputs={{'OWN{n}': ''}})\ndef {name}(GR, *, k=1.0): return k * GR\n"
        for n, name in enumerate(sorted(NEWER))
    ]
    (tmp_path / "own.py").write_text("".join(["import lithoflow\n", *functions]))
    project.set("stages", "own.py").set("parameters", "curves", {"SW_HEIGHT": "2 * NMR_PHI"})
    project.set("parameters", "curves", "NMR_PHI", "GR")
    for name in NEWER:
        project.set("wells", "A", "parameters", name, {"k": 3})
    project.ran()
    curves = project.results.curves("A")
    assert curves["SW_HEIGHT"].equals(2 * curves["GR"])
    assert all(curves[f"OWN{n}"].equals(3 * curves["GR"]) for n in range(len(NEWER)))


def test_a_curve_of_the_project_is_refused_once_our_stage_computes_it_too(tmp_path):
    project = planted_project(tmp_path, "A")
    project.set("parameters", "curves", {"NMR_PHI": "GR"}).set("parameters", "nmr", {})
    with pytest.raises(ProjectError, match="the stage nmr also computes NMR_PHI"):
        project.run()
