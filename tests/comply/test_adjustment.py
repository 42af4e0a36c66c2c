"""The guidance's arithmetic on a table, and the table's faults. Nothing is sampled here."""

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bayes_secpois as sp
from bayes_secpois.analyses.comply.adjust import adjust
from bayes_secpois.analyses.comply.standard import Standard
from bayes_secpois.guidance.monitoring import content_factor, trophic_factor
from bayes_secpois.inference.monitoring_priors import PRIORS
from bayes_secpois.inputs.monitoring import read_monitoring
from bayes_secpois.inputs.monitoring.traits import with_traits
from bayes_secpois.inputs.tables import ReadOptions

ROACH = {"species": "roach", "trophic_level": 3, "lipid_percent": 2, "dry_percent": 20}


def adjusted(result, frame, level=4.0, species=None):
    read = read_monitoring(frame, ReadOptions(), "X")
    samples = read.samples if species is None else with_traits(read.samples, species)[0]
    return adjust(samples, read.table, Standard(result, "freshwater", level), PRIORS).samples


def test_the_published_bivalve_standard_adjusts_to_the_published_fish_standard():
    # Verbruggen 2014, §6: 1.0 µg/kg in bivalves of 1% lipid goes with 41.5 in fish.
    assert trophic_factor(2.88, 2) * content_factor(100, 1, 5) == pytest.approx(41.5, abs=0.05)


@settings(derandomize=True)
@given(st.floats(0.1, 20), st.floats(1, 6), st.floats(1, 6))
def test_two_trophic_steps_make_one(tmf, level, between):
    steps = trophic_factor(tmf, level, between) * trophic_factor(tmf, between)
    assert steps == pytest.approx(trophic_factor(tmf, level))


@pytest.mark.parametrize(
    ("normalisation", "expected"),
    [("lipid", 10 * 3 * 5 / 2), ("dry", 10 * 3 * 26 / 20), ("wet", 30)],
)
@pytest.mark.parametrize(
    ("value", "columns"),
    [
        (10, {}),
        (0.01, {"unit": "mg/kg"}),
        (10, {"unit": "ppb"}),
        (500, {"unit": "ng/g lipid"}),
        (50, {"unit": "µg/kg", "basis": "D"}),
    ],
)
def test_every_basis_gives_the_same(adopted, table, normalisation, expected, value, columns):
    frame = table({"a": [value]}, **ROACH, **columns)
    (sample,) = adjusted(adopted(normalisation=normalisation), frame)
    assert sample.value.face == pytest.approx(expected)


def test_a_lipid_based_result_needs_no_lipid_content(fixed, table):
    frame = table(
        {"a": [100]}, unit="ug/kg lw", tissue="liver", trophic_level=4, trophic_level_sd=0
    )
    (sample,) = adjusted(fixed, frame)
    assert (sample.value.face, sample.errors) == (pytest.approx(5), [])


@pytest.mark.parametrize("tmf", [{"value": 0.4}, None])
def test_no_trophic_adjustment_without_magnification(adopted, table, tmf):
    (sample,) = adjusted(adopted(tmf=tmf), table({"a": [10]}, **ROACH))
    assert (sample.value.face, sample.level) == (pytest.approx(25), None)


def test_an_adopted_standard_may_refer_to_level_five(fixed, table):
    (sample,) = adjusted(fixed, table({"a": [10]}, **ROACH), level=5.0)
    assert sample.value.face == pytest.approx(225)


def test_a_missing_content_is_borrowed_within_a_tissue_only(fixed, table):
    frame = table({"a": [10] * 4}, species="cod", trophic_level=4, trophic_level_sd=0)
    frame["tissue"] = ["liver", "liver", "muscle", "kidney"]
    frame["lipid_percent"] = [50, None, None, None]
    _, liver, muscle = adjusted(fixed, frame)
    assert (liver.percent, abs(liver.errors[0][1])) == (pytest.approx(50), 0.2)
    assert (muscle.percent, abs(muscle.errors[0][1])) == (5, 0.4)


def test_the_species_table_fills_gaps_only(fixed, table):
    frame = table({"a": [10, 10]}, species="Roach", lipid_percent=[5, None])
    samples = adjusted(fixed, frame, species=pd.DataFrame([ROACH]))
    assert [s.value.face for s in samples] == pytest.approx([30, 75])
    with pytest.raises(sp.InputError, match="liver and muscle. Say which"):
        adjusted(fixed, frame.assign(tissue=["liver", "muscle"]), species=pd.DataFrame([ROACH]))


def test_what_is_not_prey_is_set_aside(table):
    frame = table({"a": [1] * 4}, matrix=["biota", "sediment", "biota", "biota"])
    frame["species"], frame["group"] = ["roach", None, "mink", "seal"], [None] * 3 + ["Mammal"]
    read = read_monitoring(frame, ReadOptions(), "X")
    assert [s.species for s in read.samples] == ["roach"]
    assert sorted(read.table.aside) == [3, 4, 5]


def test_substances_are_never_pooled(table):
    frame = table({"a": [1, 2]}, compound=["HCB", "Mercury"])
    for options, standard_of, asked in [
        (ReadOptions(), "Hexachlorobenzene (2011)", None),
        (ReadOptions(), "X", "hcb"),
        (ReadOptions(where={"compound": "HCB"}), "X", None),
    ]:
        (sample,) = read_monitoring(frame, options, standard_of, asked).samples
        assert sample.value.face == 1
    for rows, standard_of in ((frame, "Methylmercury"), (frame[1:], "Hexachlorobenzene")):
        with pytest.raises(sp.InputError, match="--substance NAME from: Mercury"):
            read_monitoring(rows, ReadOptions(), standard_of)


def test_a_date_gives_the_year(table):
    frame = table({"a": [1, 2, 3]}, date=["2019-06-30", "30/06/2020", "20210630"])
    assert [s.year for s in read_monitoring(frame, ReadOptions(), "X").samples] == [
        2019,
        2020,
        2021,
    ]


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        ({"unit": "ppb"}, {}, "row 2, column 'unit'.*water or biota"),
        ({"unit": "mmol"}, {}, "not a unit of concentration"),
        ({"unit": "ng/L", "species": "roach"}, {}, "unit of water"),
        ({"basis": "dry"}, {}, "row 2, column 'basis'.*unit says wet"),
        ({"concentration": 0}, {}, "not above 0"),
        ({"concentration": "<LOQ"}, {}, "needs its limit"),
        ({"trophic_level": 12}, {}, "between 1 and 6"),
        ({"year": 2020.5}, {}, "not a year"),
        ({"date": "3/4/19"}, {}, "four digits"),
        ({"tissue": "liver"}, {}, "no lipid content"),
        ({}, {"compartment": "human"}, "no human_fish standard"),
        ({}, {"compartment": "lake"}, "Use one of: freshwater, marine, human"),
        ({}, {"standard_level": 9}, "2 to 5"),
        ({}, {"substance": "HCB"}, "no column names the substance"),
        ({}, {"priors": {"site_level": {"sd": 0.1}}}, "at least 0.5"),
    ],
)
def test_bad_input_is_named(fixed, table, columns, options, message):
    with pytest.raises(sp.InputError, match=message):
        sp.comply(fixed, table({"a": [1]}, **columns), **options)


def test_an_unfit_standard_is_refused(table):
    frame = table({"a": [1]})
    with pytest.raises(sp.InputError, match="guidance-only"):
        sp.comply(sp.derive("hcb", guidance_only=True), frame)
    with pytest.raises(sp.InputError, match="Only an adopted standard"):
        sp.comply("hcb", frame, standard_level=5)
    with pytest.raises(sp.InputError, match="standard first"):
        sp.comply(frame, "hcb")
