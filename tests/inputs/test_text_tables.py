import contextlib

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bayes_secpois.errors import InputError
from bayes_secpois.inputs.factors import FACTOR_COLUMNS
from bayes_secpois.inputs.files import File
from bayes_secpois.inputs.tables import Column, read_table

CLEAN = "species,conc,lipid_percent\nMünster eel,2.5,3.25\nroach,<0.05,\npike,1200,0.8\n"
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
FORMS = {
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
    },
    "CR": CLEAN.replace("\n", "\r"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "semicolons": GERMAN,
    "tabs": GERMAN.replace(";", "\t"),
    "declared": "sep=;\n" + GERMAN,
    "title": "Table 2; fish, 2019, by site\nspecies\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,\n\n"),
    "footnotes": CLEAN + "\n* fillet, skin off\nSource: a survey, 2019\n",
    "summary": CLEAN + "Mean,401,2\n",
    "spaces": CLEAN.replace(",", "\u00a0 , "),
    "headers": CLEAN.replace("species,conc,lipid_percent", "SPECIES,Conc.,Lipid (%)"),
    "header again": CLEAN.replace("pike", "species,conc,lipid_percent\npike"),
    "trailing commas": CLEAN.replace("\n", ",\n"),
    "thousands": CLEAN.replace("1200", '"1,200"'),
    "missing": CLEAN.replace("<0.05,", "<0.05,NA"),
    "percent signs": CLEAN.replace("_percent", "").replace("3.25", "3.25%").replace(".8", ".8 %"),
}


@pytest.mark.parametrize("form", FORMS)
def test_same_as_the_clean_file(read, form):
    rows = [row.values for row in read(FORMS[form]).rows]
    assert rows == [row.values for row in read(CLEAN).rows]
    assert [row["concentration"].face for row in rows] == [2.5, 0.05, 1200]


def test_what_was_passed_over_is_reported(read):
    table = read("A title\nspecies,conc,colour\neel,1,red\nEEL,2,\nNote: none\n")
    assert [(row.number, row["species"]) for row in table.rows] == [(3, "eel"), (4, "eel")]
    assert table.aside == {5: "a footnote"}
    assert table.ignored == ["colour"]
    assert "The header is row 2" in table.notes[0]


@pytest.mark.parametrize(
    "row",
    ["roach", "\nroach", "*roach,abc", "a big old roach from the lake,x", ",3", "roach,2,100"],
)
def test_a_bad_last_row_is_no_footnote(refusal, row):
    assert "t, row " in refusal(f"species,conc\neel,1\n{row}\n")


def test_all_errors_come_at_once(refusal):
    lines = refusal("species,conc,d15n\n,1,2\neel,x,y\neel,#REF!,3\n").splitlines()
    places = [line.partition(":")[0] for line in lines]
    assert places == [
        "t, row 2, column 'species'",
        "t, row 3, column 'conc'",
        "t, row 3, column 'd15n'",
        "t, row 4, column 'conc'",
    ]
    assert len(refusal("a,b\n1,2\n").splitlines()) == 2


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("species;conc\na;2,100\nb;0,5", "2.1"),
        ("species;conc;d15n\na;2.100;9,5", "2100"),
        ("species;conc;depth\na;2,100;0,5", "2.1"),
        ("species;conc\na;2.100\nb;0.5", "2.1"),
        ("species,conc\na,2.100", "2.1"),
        ('species,conc\na,"2,100"\nb,"0,5"', "2.1"),
    ],
)
def test_the_file_settles_the_decimal_mark(values, text, expected):
    assert values(text)[0] == expected


@pytest.mark.parametrize(
    "text",
    [
        "species;conc\na;2,100",
        'species,conc,refs\na,"2,100","1,2"',
        "species\tconc\na\t2,100\nb\t0,5\nc\t0.5",
    ],
)
def test_an_open_decimal_mark_names_the_option(refusal, text):
    assert "--decimal" in refusal(text)


def test_the_decimal_option(values, refusal):
    assert values("species;conc\na;2,100", decimal=",") == ["2.1"]
    assert values("species;conc\na;2,100", decimal=".") == ["2100"]
    assert "does not fit" in refusal("species;conc\na;2.5", decimal=",")


def test_an_unquoted_comma_that_shifts_a_row(refusal):
    assert "row 3" in refusal("species,conc,d15n\na,1,\nb,2,100,\nc,3,\n")


@pytest.mark.parametrize("text", ['"a,1\nb,2\n', '"a,1\nb,2\nc",3\n'])
def test_a_stray_quote_does_not_swallow_rows(refusal, text):
    assert "row 2: a quote" in refusal("species,conc\n" + text)


def test_encodings(read, values, refusal):
    content = "species,conc\nPłoć,1\n".encode("cp1250")
    assert "cp1252" in read(content).notes[0]
    assert values(content, "species", encoding="cp1250") == ["Płoć"]
    assert "not known" in refusal(content, encoding="klingon")
    assert "line 3" in refusal("species,conc\né,1\n".encode() + b"\xe9,2\n")


@pytest.mark.parametrize(
    "content", [b"", b"\n\n", b"species,conc\n", b"\x89PNG\x00\x01", b"<html>"]
)
def test_no_table(refusal, content):
    assert refusal(content).startswith("t: ")


def test_where(read, refusal):
    text = "species,conc,Year\na,1,2019\nb,bad,2020\n"
    assert read(text, where={"year": 2019}).aside == {3: "Year is not 2019"}
    assert "2019, 2020" in refusal(text, where={"year": "2021"})


def test_data_frames(values):
    frame = pd.DataFrame({"conc": [2.125, 1.0], "d15n": ["9,5", None]}, index=["eel", "pike"])
    frame.index.name = "species"
    assert values(frame) == ["2.125", "1"]
    assert values(frame, "species") == ["eel", "pike"]
    assert values(frame.astype({"conc": "float32"}), "d15n") == [9.5, None]


def test_summaries_and_rows_that_only_look_like_one(read, values):
    assert list(read("conc,unit,species\n1,mg/L,a\n3,mg/L,b\n2,mg/L,Mean").aside) == [4]
    assert values("species,conc\na,1\nmean,2\nmean,3") == ["1", "2", "3"]
    assert values("conc,species\n1,a\n<= 0.05,b") == ["1", "<0.05"]


def test_two_tables_in_one_file(refusal):
    assert "rows 1 and 4" in refusal("species,conc\na,1\n\nspecies,conc,d15n\nb,2,9\n")


def test_a_short_row_is_reported(read):
    assert "lacking in row 4" in read("species,conc,d15n\na,1,9\nb,2,9\nc,9\n").notes[0]


@settings(derandomize=True, deadline=None, database=None, max_examples=300)
@given(
    st.sampled_from(["", "species,conc\n", "species;conc (ng/g);loq;flag;lipid;unit\n"]),
    st.lists(st.sampled_from([*',,;;\n\n"<-.%(# ', "a", "1", "0,5", "n.d.", "mean", "conc", "g"])),
)
def test_any_text_is_a_table_or_an_input_error(header, pieces):
    kind = [*FACTOR_COLUMNS[1:], Column("conc", "measured", "", True), Column("loq", "number", "")]
    with contextlib.suppress(InputError):
        table = read_table(File("t", (header + "".join(pieces)).encode()), kind)
        assert table.rows or table.problems


def test_a_table_read_again_is_as_new_and_follows_its_bytes_and_options(read):
    first = read(CLEAN)
    first.set_aside(first.rows[0], "too old")
    first.notes.append("A later finding.")
    again = read(CLEAN)
    assert len(again.kept) == 3 and "A later finding." not in again.notes
    assert read(CLEAN.replace("2.5", "2.6")).rows[0]["concentration"].face == 2.6
    assert len(read(CLEAN, where={"species": "pike"}).rows) == 1
