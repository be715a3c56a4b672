import pytest

from lithoflow.engine.registry import by_name, stages
from lithoflow.errors import ProjectError


def test_two_stages_of_one_name_are_refused():
    class Copy(type(stages()["shale"])):
        name = "shale"

    with pytest.raises(ProjectError, match=r"two stages are called 'shale'.*test_registry"):
        by_name([*stages().values(), Copy()])
