"""The docs say what the code does."""

import re
import shlex
import tomllib
from pathlib import Path

from bayes_secpois.cli import parser
from bayes_secpois.inference.standard_priors import PRIORS
from bayes_secpois.inputs.factors import FACTOR_COLUMNS, TMF_COLUMNS
from bayes_secpois.inputs.schema import Assessment
from bayes_secpois.inputs.toxicity import TOXICITY_COLUMNS

ROOT = Path(__file__).parents[2]


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def test_every_prior_is_listed_with_its_reason():
    lines = page("priors.md").splitlines()
    for name, prior in PRIORS.items():
        (line,) = (line for line in lines if line.startswith(f"| `{name}`"))
        assert line.endswith(f"| {prior} | {prior.reason} |")
        assert (f"`{name}` *" in line) == prior.judgement


def test_every_key_and_column_is_documented():
    names = [*Assessment.model_fields]
    names += [column.name for column in (*TOXICITY_COLUMNS, *FACTOR_COLUMNS, *TMF_COLUMNS)]
    assert [name for name in names if name not in page("assessment.md")] == []


def test_the_examples_of_the_assessment_page_are_valid():
    blocks = re.findall(r"```toml\n(.*?)```", page("assessment.md"), re.DOTALL)
    first = tomllib.loads(blocks[0])
    for block in blocks:
        assert Assessment(**first | tomllib.loads(block)).substance == "Example"


def test_links_lead_somewhere():
    for path in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        links = re.findall(r"\]\((?!http)([^)#]+)", path.read_text(encoding="utf-8"))
        assert [link for link in links if not (path.parent / link).exists()] == [], path.name


def test_the_commands_are_ones_that_exist():
    text = "\n".join(p.read_text(encoding="utf-8") for p in ROOT.glob("docs/*.md"))
    commands = re.findall(r"^ *bayes-secpois (.+)", text, re.MULTILINE)
    assert len(commands) > 15
    for command in commands:
        assert parser().parse_args(shlex.split(command, comments=True)).run
