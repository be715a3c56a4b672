"""The layouts of LAS files. Expected values are planted in the text."""

import contextlib
import random

import numpy as np
import pytest

from lithoflow.errors import InputError
from lithoflow.formats.logs.reader import LogOptions, format_of, identify, read_log_file
from lithoflow.formats.source import Source

HEADER = """~Version
VERS. 2.0 : version
WRAP. NO : wrap
~Well
STRT.M 100.0 : start
STOP.M 101.0 : stop
NULL. -999.25 : null
WELL. 007 : WELL
UWI. 0123 : UNIQUE WELL ID
~Curve
DEPT.M : depth
GR.GAPI : gamma
SP.MV : potential
X. : other
~A
"""
WRAPPED = HEADER.replace("WRAP. NO", "WRAP. YES")
ROWS = "100.0 50.5 -20.5 1.5\n100.5 60.5 -21.5 -999.25\n101.0 70.5 -22.5 -0.0733\n"
TRUTH = {
    "DEPTH": [100, 100.5, 101],
    "GR": [50.5, 60.5, 70.5],
    "SP": [-20.5, -21.5, -22.5],
    "X": [1.5, np.nan, -0.0733],
}


def read(text, **options):
    data = text if isinstance(text, bytes) else text.encode()
    return read_log_file(Source("a.las", data), LogOptions(**options))


def notes(logs, level):
    return " ".join(note.text for note in logs.notes if note.level == level)


def lines(rows):
    return rows.splitlines(keepends=True)


LAYOUTS = {
    "plain": HEADER + ROWS,
    "no final line end": HEADER + ROWS.strip(),
    "windows": (HEADER + ROWS).replace("\n", "\r\n"),
    "old mac": (HEADER + ROWS).replace("\n", "\r"),
    "ctrl-z": HEADER + ROWS + "\x1a",
    "ctrl-z and line end": HEADER + ROWS + "\x1a\r\n",
    "lower case": (HEADER + ROWS).lower(),
    "indented": "".join("  " + line for line in lines(HEADER + ROWS)),
    "utf-16": (HEADER + ROWS).encode("utf-16"),
    "byte-order mark": (HEADER + ROWS).encode("utf-8-sig"),
    "code page": (HEADER.replace("gamma", "radiação") + ROWS).encode("cp1252"),
    "commas": HEADER + ROWS.replace(" ", ","),
    "commas and spaces": HEADER + ROWS.replace(" ", " , "),
    "trailing commas": HEADER + ROWS.replace(" ", ",").replace("\n", ",\n"),
    "empty fields": HEADER + ROWS.replace(" ", ",").replace("-999.25", "") + ",,,\n",
    "tabs": HEADER + ROWS.replace(" ", "\t").replace("-999.25", ""),
    "false DLM": HEADER.replace("~Well", "DLM. COMMA :\n~Well") + ROWS,
    "decimal commas": HEADER + ROWS.replace(".", ","),
    "semicolons": HEADER + ROWS.replace(".", ",").replace(" ", ";"),
    "run together": HEADER + ROWS.replace(" -", "-"),
    "fortran": HEADER + ROWS.replace("50.5", "5.05D+01"),
    "upward": HEADER + "".join(lines(ROWS)[::-1]),
    "comments": HEADER + "# a b\n\n" + ROWS.replace("\n", "\n  # 1 2 3 4\n\n"),
    "column titles": HEADER + "".join("DEPT GR SP X\n" + row for row in lines(ROWS)),
    "pages": HEADER + "~A\n".join(lines(ROWS)),
    "section after data": HEADER + ROWS + "~Other\n1 2 3 4\n",
    "comments section": HEADER.replace("~A", "~Comments\nsome. text\n~A") + ROWS,
    "wrapped": WRAPPED + "".join(row.replace(" ", "\n", 1) for row in lines(ROWS)),
    "wrapped undeclared": HEADER + "".join(row.replace(" ", "\n", 1) for row in lines(ROWS)),
    "wrapped two a line": WRAPPED + ROWS.replace(" -2", "\n-2"),
    "wrapped one a line": WRAPPED + ROWS.replace(" ", "\n"),
    "false WRAP": WRAPPED + ROWS,
    "repeated row": HEADER + ROWS + lines(ROWS)[-1],
    "las 3": HEADER.replace("~Curve", "~Log_Definition").replace(
        "~A", "~Core_Definition\nTOP.M :\n~Core_Data | Core_Definition\n5\n~Log_Data|Log_Definition"
    )
    + ROWS,
    **{
        f"null {null}": HEADER + ROWS.replace("-999.25", null)
        for null in ("-999", "-9999.0", "1.#IND", "-1.#IND00", "NaN", "****", "#N/A", "1e30")
    },
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_planted_numbers(layout):
    logs = read(LAYOUTS[layout])
    np.testing.assert_equal({name: list(c.values) for name, c in logs.curves.items()}, TRUTH)
    assert (logs.well, logs.aliases) == ("007", ("0123",))
    assert not notes(logs, "warning")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + "100 1 2 3\n100.5 1 2\n101 1 2 3 4\n", r"a.las:17: this row has 3 values.*4 cur"),
        (HEADER + ROWS[:-14], r":18: .*cut short"),
        (HEADER + "100.0 1 2 3.25\n100.5 1 2 3.", r":17: .*cut short"),
        (HEADER + ROWS.replace("60.5", "6O.5"), r":17: GR has '6O.5'.*nulls"),
        (HEADER + ROWS.replace("60.5", "6\x010"), r":17: .*binary"),
        (HEADER + ROWS.replace("100.5", "~00.5"), r":17: a stray ~"),
        (HEADER + ROWS.replace("60.5", "1,250"), r":17: .*decimal"),
        (WRAPPED + "100\n1 2\n100.5\n1 2 3 4\n101\n1 2 3\n", r":16: the wrapped row"),
        (WRAPPED + "100\n1 2 3\n100.5\n1 2\n", r":18: .*cut short"),
        (WRAPPED + "100 1\n100.5 2\n101 3\n101.5 4\n", "each line is a row of 2"),
        (HEADER.replace("~A", "~A DEPT SP GR X") + ROWS, ":15: .*another order"),
        (HEADER + ROWS + HEADER.replace("007", "008") + ROWS, "several wells"),
        (HEADER + ROWS + HEADER + ROWS, "data_section"),
        (HEADER, "no rows"),
        (HEADER.replace("~A\n", ""), "no log data"),
        ("Dear reader,\nno logs here\n", "not a LAS file"),
        ("", "empty"),
        (HEADER + "1 " * 600_000, ":16: .*limit of 1 MiB"),
        (HEADER.replace("X. : other\n", "X. :\n" * 10_000) + ROWS, "limit is 10000"),
    ],
    ids=lambda value: value[-25:],
)
def test_refusal_names_line_and_cause(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_options_resolve_the_refusals_that_name_them():
    grouped = HEADER + ROWS.replace(" 1.5", " 1,250")
    assert read(grouped, decimal=".").curves["X"].values[0] == 1250
    assert read(grouped, decimal=",").curves["X"].values[0] == 1.25
    assert np.isnan(
        read(HEADER + ROWS.replace("60.5", "bad"), nulls=["bad"]).curves["GR"].values[1]
    )
    twice = HEADER + ROWS + HEADER + ROWS.replace("50.5", "55.5")
    assert read(twice, data_section=2).curves["GR"].values[0] == 55.5


def test_file_that_ends_well_before_stop_is_warned_about():
    logs = read(HEADER.replace("101.0", "150.0") + ROWS)
    assert "end at 101 M, but STOP says 150" in notes(logs, "warning")


def test_no_truncation_passes_silently():
    rows = "".join(f"{100 + n / 2:.1f} 50.25 -20.25 {n + 10.125}\n" for n in range(15))
    text = HEADER.replace("101.0", "107.0") + rows
    for end in range(len(HEADER), len(text)):
        with contextlib.suppress(InputError):
            logs = read(text[:end])
            values = logs.curves["X"].values
            whole = values == np.arange(len(values)) + 10.125
            assert (whole | np.isnan(values)).all()
            assert notes(logs, "warning") or (whole.all() and len(values) >= 13)


def test_text_columns_stay_text():
    rows = "100 1 2 \"fine sand\"\n100.5 1 2 -999.25\n101 1 2 'hard, grey'\n"
    assert list(read(HEADER + rows).curves["X"].values) == ["fine sand", None, "hard, grey"]
    declared = read(HEADER.replace("other", "{S}") + "100 1 2 007\n")
    assert list(declared.curves["X"].values) == ["007"]


@pytest.mark.parametrize(
    ("version", "line", "name"),
    [
        ("1.2", "WELL. WELL: A-1 #2", "A-1 #2"),
        ("1.2", "WELL. A-1 : WELL", "A-1"),
        ("2.0", "WELL. WELL NAME: A-1", "A-1"),
        ("2.0", "WELL.A-1 ST2 : WELL", "A-1 ST2"),
        ("2.0", "WELL. 1:2 No. 3 : WELL", "1:2 No. 3"),
        ("2.0", "WELL. A : WELL\nWBN. A T2 : WELLBORE", "A T2"),
        ("2.0", "WELL. UNKNOWN : WELL", ""),
        ("2.0", "WELL. : WELL", ""),
    ],
)
def test_well_is_identified_without_its_data(version, line, name):
    text = HEADER.replace("2.0", version).replace("WELL. 007 : WELL", line) + "damaged"
    assert identify(Source("a.las", text.encode()))[0][0] == name


def test_header_values_keep_their_colons_and_units():
    extra = "~Parameter\nTIME. 10:37 : at 11:00\nBHT.DEGC 35.5: note: hot\nBHT.DEGC 99 :\n~A"
    header = read(HEADER.replace("~A", extra) + ROWS).header
    assert (header["TIME"], header["BHT"]) == (("10:37", ""), ("35.5", "DEGC"))


def test_logs_are_recognised_by_content():
    assert format_of(("# note\n" + HEADER).encode("utf-16")) == "LAS"
    assert format_of(b"WELL,TOP\nA,~100\n") == "table"
    assert format_of(b"LASF\0\0 a point cloud") == "table"


def test_random_numbers_in_random_layouts_are_read_back():
    rng = random.Random(3)
    for _ in range(100):
        table = [
            [100 + row / 2, *(round(rng.uniform(-900, 900), 4) for _ in range(3))]
            for row in range(rng.randint(1, 20))
        ]
        between = rng.choice([" ", "   ", "\t", ",", ", ", ";"])
        form = rng.choice(["{:.4f}", "{:12.4f}", "{:.7E}", "{:+.4f}"])
        rows = [between.join(map(form.format, row)) for row in table[:: rng.choice([1, -1])]]
        text = (HEADER + "\n".join(rows) + "\n").replace("\n", rng.choice(["\n", "\r\n", "\r"]))
        curves = read(text.encode(rng.choice(["ascii", "utf-16", "utf-8-sig"]))).curves
        np.testing.assert_array_equal(np.array([c.values for c in curves.values()]).T, table)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(4))
def test_damage_gives_a_sound_result_or_an_input_error(seed):
    rng = random.Random(seed)
    pieces = [bytes([code]) for code in b"\n\r\t \0\x1a\xff~#.,:;-\"'|e9"]
    pieces += [b"", b"~A\n", b"1e308", b"-1e999", b"nan", b"inf", b"{S}", b"FT", "é".encode()]
    texts = [text if isinstance(text, bytes) else text.encode() for text in LAYOUTS.values()]
    results = 0
    for _ in range(500):
        data = bytearray(rng.choice(texts))
        data = data.replace(b"X.", rng.choice([b"X.", b"NPHS.%", b"CILD.MS/M", b"TVD.FT", b"DT."]))
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(data) + 1)
            data[at : at + rng.choice([0, 1, 1, 5, 40])] = rng.choice(pieces)
        with contextlib.suppress(InputError):
            curves = read(bytes(data), overlap=rng.choice([None, "first", "last"])).curves
            depth = curves["DEPTH"].values
            assert np.isfinite(depth).all() and (np.diff(depth) > 0).all()
            for curve in curves.values():
                assert len(curve.values) == len(depth)
                assert curve.values.dtype == object or not np.isinf(curve.values).any()
            results += 1
    assert results > 50


def test_whole_numbers_that_run_together_are_parted():
    text = "~W\n~C\nDEPT.M :\nSP.MV :\nX. :\n~A\n100 60-0.0733\n101-20.5-3\n"
    curves = read_log_file(Source("a", text.encode())).curves
    assert [list(c.values) for c in curves.values()] == [[100, 101], [60, -20.5], [-0.0733, -3]]
