import numpy as np
import pytest

from lithoflow.errors import InputError
from lithoflow.formats.datasets.cores import read_plugs
from lithoflow.formats.source import Source
from lithoflow.formats.tables import TableOptions


def read(text, shared=False, **options):
    source = Source("core.csv", text.encode())
    return read_plugs(source, TableOptions(**options), "m", ["A-1"], shared=shared)


def test_units_limits_and_portuguese():
    plugs = read("Prof (ft);Porosidade;Permeabilidade (D)\n1000;12,5;< 0,001\n1001;20;0,25\n")
    assert plugs.depth == pytest.approx([304.8, 305.1048])
    assert plugs.properties["porosity"].values == pytest.approx([0.125, 0.2])
    values, below, _ = plugs.properties["permeability"]
    np.testing.assert_equal([values, below], [[np.nan, 250], [1, np.nan]])


def test_a_shared_table_gives_the_wells_own_rows_in_their_own_unit():
    text = "well,depth,phi\nB,1,22\nB,2,23\nB,3,24\na 1,10,0.1\n,11,0.2\n"
    plugs = read(text, shared=True)
    assert plugs.depth.tolist() == [10, 11] and plugs.others == ["B"]
    assert plugs.properties["porosity"].values.tolist() == [0.1, 0.2]


def test_vertical_plugs_on_rows_of_their_own():
    plugs = read("depth,orientation,k\n10,H,100\n10.1,V,30\n")
    np.testing.assert_equal(plugs.properties["permeability"].values, [100, np.nan])
    np.testing.assert_equal(plugs.properties["vertical_permeability"].values, [np.nan, 30])


@pytest.mark.parametrize(
    ("text", "shared", "message"),
    [
        ("depth,phi\n1,0.2\n", True, "needs a column that names each plug's well"),
        ("well,depth,phi\nB,1,0.2\n", False, "no row is of well A-1: the table has B"),
        ("uwi,depth,phi\n4.2E+13,1,0.2\n", True, "a spreadsheet has rounded"),
        ("depth,k\n1,5\n2,-3\n", False, "core.csv:3: '-3' .* not a possible permeability"),
        ("depth,phi\n1,0.2\n2,0.1\n3,18\n", False, "core.csv:4: '18' .* not a possible porosity"),
        ("depth,phi,k\n1,0.2,1\n,0.1,2\n", False, "core.csv:3: .* without a depth"),
        ("depth,colour\n1,3\n", False, "no column for porosity"),
        ("depth,orientation,k\n1,X,3\n", False, "neither H nor V"),
    ],
)
def test_bad_tables_are_refused_with_their_place(text, shared, message):
    with pytest.raises(InputError, match=message):
        read(text, shared)
