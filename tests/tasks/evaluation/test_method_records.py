"""The records of methods agree with their stages, and the cache sees the code behind them."""

from pathlib import Path

import pytest

import lithoflow
from lithoflow.engine.code_digest import code_digests
from lithoflow.engine.registry import stages
from lithoflow.tasks.evaluation.permeability import methods as permeability
from lithoflow.tasks.evaluation.porosity import methods as porosity
from lithoflow.tasks.evaluation.saturation import methods as saturation
from lithoflow.tasks.evaluation.shale import methods as shale

RECORDS = {
    "shale": shale.METHODS,
    "porosity": porosity.METHODS,
    "permeability": permeability.METHODS,
    "saturation": saturation.METHODS,
}


@pytest.mark.parametrize("stage", RECORDS)
def test_records_name_only_keys_that_exist(stage):
    declared = set(stages()[stage].settings.model_fields)
    for name, method in RECORDS[stage].items():
        assert set(method.required) <= set(method.keys) <= declared, name


def digests(sources):
    roots = {
        name: [(type(stages()[name]).__module__, type(stages()[name]).__name__)] for name in RECORDS
    }
    return code_digests(roots, sources)


@pytest.mark.parametrize(
    ("stage", "function"),
    [
        ("shale", "stieber"),
        ("porosity", "gaymard_poupon"),
        ("permeability", "coates"),
        ("saturation", "indonesia"),
    ],
)
def test_editing_an_equation_changes_the_code_of_its_stage_alone(stage, function):
    package, sources = Path(lithoflow.__file__).parent, {}
    for path in package.rglob("*.py"):
        module = ".".join(path.relative_to(package.parent).with_suffix("").parts)
        sources[module.removesuffix(".__init__")] = path.read_bytes()
    before = digests(sources)
    sources[f"lithoflow.science.{stage}"] += f"\ndef {function}(): return 0\n".encode()
    after = digests(sources)
    assert [name for name in RECORDS if before[name] != after[name]] == [stage]
