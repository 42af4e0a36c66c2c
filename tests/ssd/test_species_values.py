import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bayes_secpois as sp
from bayes_secpois.inputs.numbers import Measured, parse_measured
from bayes_secpois.inputs.species_values import geometric_mean, lowest, read_species_values
from bayes_secpois.inputs.tables import ReadOptions


def read(path, combine="geometric-mean"):
    species, unit, table = read_species_values(path, ReadOptions(), combine)
    return {one.name: str(one.value) for one in species}, unit, table


@pytest.mark.parametrize(
    ("cells", "mean", "least"),
    [
        ("2 8", "4", "2"),
        ("2 8 >1", "4", "1 to 2"),
        ("2 >8", ">4", "2"),
        ("<2 8", "<4", "<2"),
        ("2 <8", "2", "<2"),
        (">2 >8", ">4", ">2"),
        ("1-4 4-16", "2 to 8", "1 to 4"),
    ],
)
def test_combining(cells, mean, least):
    values = [parse_measured(cell) for cell in cells.split()]
    assert (str(geometric_mean(values)), str(lowest(values))) == (mean, least)


@settings(derandomize=True, max_examples=50)
@given(st.lists(st.floats(1e-9, 1e9), min_size=1, max_size=6), st.floats(1e-3, 1e3))
def test_the_mean_of_exact_values_is_exact_and_scales(numbers, factor):
    values = [Measured(number, number) for number in numbers]
    mean = geometric_mean(values)
    assert mean.exact
    assert mean.face == pytest.approx(math.prod(numbers) ** (1 / len(numbers)))
    scaled = geometric_mean([value.times(factor) for value in values])
    assert scaled.face == pytest.approx(mean.face * factor)


def test_names_of_one_species_are_joined(table):
    path = table("species,value", "rat,2", "Rattus norvegicus,8", "Lemna minor,3", "lemna  minor,3")
    assert read(path)[0] == {"rat": "4", "Lemna minor": "3"}
    assert read(path, "lowest")[0] == {"rat": "2", "Lemna minor": "3"}


def test_rows_without_a_name_stay_apart(table):
    assert read(table("value", "2", "8"))[0] == {"row 2": "2", "row 3": "8"}


def test_left_and_right_bounds(table):
    values, _, found = read(
        table("name,left,right", "a,1,1", "b,2,", "c,,3", "d,0,4", "e,5,6", "f,,")
    )
    assert values == {"a": "1", "b": ">2", "c": "<3", "d": "<4", "e": "5 to 6"}
    assert found.aside == {7: "no value"}


def test_an_endless_right_bound_is_a_greater_than(table):
    assert read(table("name,left,right", "a,1,1", "b,2,Inf"))[0] == {"a": "1", "b": ">2"}


def test_units_that_differ_in_mass_are_converted(table):
    values, unit, found = read(table("species,value,unit", "a,2,µg/L", "b,3,mg/l", "c,4,µg/L"))
    assert (values, unit) == ({"a": "2", "b": "3000", "c": "4"}, "µg/L")
    assert "Converted to µg/L: 1 of the values." in found.notes


@pytest.mark.parametrize(
    ("lines", "options", "message"),
    [
        (["species,weight", "a,1"], {}, "--column value=HEADER"),
        (["species,value", "a,"], {}, "no row has a value"),
        (["species,value", "a,0"], {}, "row 2, column 'value'"),
        (["value,right", "1,2"], {}, "--column left=HEADER"),
        (["left,right", "3,2"], {}, "row 2, column 'left'.*Swap"),
        (["value,left,right", "3,2,4"], {}, "row 2.*Keep one"),
        (["value,unit", "1,mg/L", "2,mg/kg"], {}, "row 3.*cannot be converted"),
        (["value,unit", "1,mM", "2,uM"], {}, "row 3.*cannot be converted"),
        (["value,unit", "1,mg/L", "2,"], {}, "row 3, column 'unit'"),
        (["chemical,value", "A,1", "B,2"], {}, "one substance"),
        (["species,value,group", "a,1,fish", "a,2,plant"], {}, "row 3, column 'group'"),
        (["species,value", "a,<1", "a,>2"], {}, "both below and above"),
        (["value", ">1", ">2"], {}, "every value is a lower limit"),
        (["value", "<1"], {}, "every value is an upper limit"),
        (["value", "1"], {"prior": "reference"}, "use the wildlife prior"),
        (["value", "1", "1"], {"prior": "reference"}, "values that differ"),
        (["value", "1", ">2", "<0.1"], {"prior": "reference"}, "needs two species"),
        (["value", "1"], {"by_group": True}, "no species has a group"),
        (["value", "1"], {"hc": 100}, "hc: 100"),
        (["value", "1"], {"hc": "5"}, "hc: '5'"),
        (["value", "1"], {"at": [1, math.nan]}, "at: nan"),
        (["value", "1"], {"distribution": "gamma"}, "lognormal or loglogistic"),
        (
            ["value", "1"],
            {"prior": "reference", "priors": {"species_sd": {"median": 1}}},
            "wildlife",
        ),
    ],
)
def test_bad_input_is_explained(table, lines, options, message):
    with pytest.raises(sp.InputError, match=message):
        sp.ssd(table(*lines), **options)
