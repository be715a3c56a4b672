"""Slips in the project file: each is named, and following the advice gives what was meant."""

import re
from pathlib import Path

import pytest

from lithoflow.errors import ProjectError
from lithoflow.parameters import document
from lithoflow.parameters.formulas import parse
from lithoflow.parameters.values import Quantity, rule
from lithoflow.project.jobs import prepare

CASES = Path(__file__).parents[1] / "cases/reading"
ANY_NUMBER = Quantity()


def refusal(read, text):
    with pytest.raises(ValueError, match=r"\w") as caught:
        read(text)
    return str(caught.value)


@pytest.mark.parametrize(
    ("case", "line", "named"),
    [
        ("log_backslash_quoted", 2, r"\n is a line end"),
        ("slip_sal_comma", 12, "Write 130000 with no separator."),
        ("slip_tops_comma", 18, "2009,5 has a decimal comma"),
        ("slip_nbsp", 12, "no-break spaces"),
        ("slip_curly", 15, "curly"),
        ("slip_le_sym", 15, "Write <="),
        ("slip_amp2", 14, "Write and"),
        ("slip_lhs", 17, "Leave out 'PERM ='"),
        ("slip_excel_eq", 17, "Leave out the leading ="),
        ("slip_comma_and", 14, "Join conditions with and"),
        ("slip_no_space", 12, "put a space after the colon"),
        ("slip_real1e9", 6, "from 10 to 50,000"),
        ("slip_range_rw", 12, "is a range"),
        ("slip_comma_in_fn2", 17, "'2,5' looks like a number with a decimal comma"),
    ],
)
def test_case_names_its_slip(case, line, named):
    with pytest.raises(ProjectError) as caught:
        prepare(CASES / case)
    assert caught.value.line == line
    assert named in caught.value.cause


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("VSH < 0,3 and PHIE > 0,1", "VSH < 0.3 and PHIE > 0.1"),
        ("VSH < 30%", "VSH < 0.3"),
        ("VSH<0.3 & PHIE>0.1", "VSH < 0.3 and PHIE > 0.1"),
        ("VSH < 0.3 || !COAL", "VSH < 0.3 or not COAL"),
        ("VSH < 0.3; PHIE > 0.1", "VSH < 0.3 and PHIE > 0.1"),
        ("NET = VSH < 0.3", "VSH < 0.3"),
        ("COAL = 0 and VSH =< 0.3", "COAL == 0 and VSH <= 0.3"),
        ("ZONE = \u201cA & B\u201d", "ZONE == 'A & B'"),
        ("ZONE in ('A', 'B'), VSH ≥ 0.3", "ZONE in ('A', 'B') and VSH >= 0.3"),
        ("RT > 1,000", "RT > 1000"),
        ("SW\xa0<> 1", "SW != 1"),
        ("max(0,1-VSH) > 0.5 && SW < 1", "max(0, 1 - VSH) > 0.5 and SW < 1"),
    ],
)
def test_the_rule_that_is_offered_is_the_one_that_was_meant(typed, meant):
    assert rule(refusal(rule, typed).partition("Did you mean: ")[2]) == rule(meant)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("10^(14PHIE \u2212 1)", "10 ** (14 * PHIE - 1)"),
        ("k = 2 x PHIE²", "2 * PHIE ** 2"),
        ("=IF(PHIE>0,1;10;1)", "where(PHIE > 0.1, 10, 1)"),
        ("=IF(PHIE>0.1,10,1)", "where(PHIE > 0.1, 10, 1)"),
        ("2(PHIE+1)", "2 * (PHIE + 1)"),
        ("sqrt(2,5) * PHIE", "sqrt(2.5) * PHIE"),
    ],
)
def test_the_formula_that_is_offered_is_the_one_that_was_meant(typed, meant):
    message = refusal(lambda text: ANY_NUMBER.read(text, varies=True), typed)
    assert parse(message.partition("Did you mean: ")[2]) == parse(meant)


def test_a_comma_that_could_be_either_mark_is_not_guessed():
    message = refusal(rule, "RT > 1,500")
    assert "1500 with no separator, or 1.500 with a decimal point" in message
    assert "Did you mean" not in message


@pytest.mark.parametrize(
    ("quantity", "typed", "offered"),
    [
        (Quantity("ppm", 0, 4e5), "130,000", [130_000]),
        (Quantity("ppm", 0, 4e5), "130 000 ppm", [130_000]),
        (Quantity("ppm", 0, 4e5), "35,500", [35_500, 35.5]),
        (Quantity("g/cm3", 1, 4), "2,650", [2.65]),
        (Quantity("m", 0, 9000), "2.009,5", [2009.5]),
        (Quantity("ohm.m", 0, 10), "0,050", [0.05]),
    ],
)
def test_the_numbers_that_are_offered_are_the_possible_readings(quantity, typed, offered):
    numbers = re.findall(r"([\d.]+) with", refusal(quantity.read, typed))
    assert [quantity.read(number) for number in numbers] == offered


@pytest.mark.parametrize(
    "typed",
    ["0.08-0.05", "0.05 - 0.08", "0.05 to 0.08", "0.05\u20130.08 ohm-m", "0.05 +- 0.01", "8%-12%"],
)
def test_a_range_is_not_subtracted(typed):
    assert "is a range" in refusal(ANY_NUMBER.read, typed)


@pytest.mark.parametrize(
    ("typed", "value"), [("(0.08 - 0.05)", 0.03), ("3126 - 54.9", 3071.1), ("5e-2", 0.05)]
)
def test_arithmetic_is_no_range(typed, value):
    assert ANY_NUMBER.read(typed) == pytest.approx(value)


@pytest.mark.parametrize(
    "text",
    ["1 - 0.3/PHIE", "clip(PHIE,0,1)", "max(0,1-VSH)", "min(A, 2, 5)", "10 ** (PHIE + 2)"],
)
def test_sound_formulas_are_not_taken_for_slips(text):
    assert ANY_NUMBER.read(text, varies=True) == parse(text)


@pytest.mark.parametrize(
    ("typed", "advice"),
    [
        ("RHOB < 2400", "write 2.4 for 2400 kg/m3"),
        ("2400 > rhob", "write 2.4 for 2400 kg/m3"),
        ("(2650 - RHOB) / 1650 > 0.1", "write 2.65 for 2650 kg/m3"),
        ("DRHO > -50", "write -0.05 for -50 kg/m3"),
        ("0.05 < PHIE < 35", "write 0.35 for 35 %"),
        ("PHIE > 2", "write 0.02 for 2 %"),
        ("SW < 100", "write 1 for 100 %"),
        ("CALI < 254", "write 10 for 254 mm"),
        ("ZONE == Hugin", "put the name in quotes: 'Hugin'"),
    ],
)
def test_a_constant_that_is_absurd_for_its_curve_is_refused(typed, advice):
    assert advice in refusal(rule, typed)


@pytest.mark.parametrize(
    ("text", "line", "named"),
    [
        ("s: {rw:0.05}", 1, "as in 'rw: 0.05'"),
        ("s:\n  rw = 0.05", 2, "write a colon, not ="),
        ("s:\n  rw:0.05\n  n: 2", 2, "space after the colon"),
        ("s:\n  n: 2\n  rw:0.05\nt: 1", 3, "space after the colon"),
        ("s:\n  rw:\xa00.05", 2, "no-break"),
        ("s:\n\xa0\xa0rw: 0.05", 2, "no-break"),
        ("s: {rw: 0.05\nt: 1", 1, "not closed"),
        ("s: {salinity: 130,000}", 1, "Write 130000"),
        ("s: [2009,5, 2029,5]", 1, "Write 2009.5"),
        ("s: {formula: min(A,2)}", 1, "Put the formula in quotes"),
        ("```yaml\nlogs: a.las\n```", 1, "Delete it"),
        ("logs: *.las", 1, "quotes"),
        ("logs: \u201ca.las\u201d", 1, "curly"),
        ('logs: "C:\\Users\\a.las"', 1, "single quotes"),
        ('tops: "data\\tops.csv"', 1, "single quotes"),
        ("logs:\n  \u2013 a.las\n  \u2013 b.las", 2, "a plain -"),
    ],
)
def test_slip_in_yaml_is_named_on_its_own_line(text, line, named):
    with pytest.raises(ProjectError) as caught:
        document.parse(text, "a.yaml")
    assert caught.value.line == line
    assert named in caught.value.cause


@pytest.mark.parametrize(
    "value", ["s3://bucket/a.las", r"c:\logs\a.las", "a == 1", '"two\\nlines"', "[1,2,3,4]"]
)
def test_sound_yaml_is_not_taken_for_a_slip(value):
    assert document.parse(f"key:\n  {value}", "a.yaml")["key"]


@pytest.mark.parametrize(
    ("entry", "named"),
    [
        ("shale: {realisations: 100}", "is a key of uncertainty"),
        ("porosity: {shale_correction: ja}", "takes true or false"),
        ("ingest: {nulls: [-999,25]}", "Write -999.25"),
    ],
)
def test_slip_among_the_parameters(tmp_path, entry, named):
    (tmp_path / "lithoflow.yaml").write_text(f"logs: a.las\nparameters:\n  {entry}\n")
    with pytest.raises(ProjectError, match=named):
        prepare(tmp_path)
