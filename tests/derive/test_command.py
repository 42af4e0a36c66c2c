"""The command, and the run folders that it writes."""

import json
import subprocess
import sys

import pytest

import bayes_secpois as sp
from bayes_secpois.inference import sampler
from bayes_secpois.results import storage


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, check=True)


def test_a_new_process_gives_the_same_numbers_and_no_noise(hcb):
    done = python("-m", "bayes_secpois", "derive", "hcb", "--json")
    assert json.loads(done.stdout)["standards"] == hcb.to_dict()["standards"]
    ours = ("Preparing the", "Sampling the", "Warning: ")
    assert all(line.startswith(ours) for line in done.stderr.splitlines())


def test_help_and_guidance_only_do_not_import_pymc(tmp_path):
    script = f"""
import sys
from bayes_secpois.cli import main, parser
parser().format_help()
assert not {{"pandas", "matplotlib"}} & set(sys.modules)
assert main(["derive", "hcb", "--guidance-only", "--out", {str(tmp_path / "run")!r}]) == 0
assert not {{"pymc", "pytensor", "nutpie", "arviz"}} & set(sys.modules)
"""
    assert "41.5" in python("-c", script).stdout


def test_init_then_derive(command, tmp_path):
    assert command("init", "mine")[0] == 0
    status, out, err = command("derive", "mine")
    assert status == 0 and "P(protective)" in out and "my-substance-1" in err
    assert len(sp.load(tmp_path / "runs" / "my-substance-1").standards) == 9
    assert "my-substance-2" in command("derive", "mine", "--guidance-only")[2]
    assert command("init", "mine")[0] == 2


def test_json_alone_writes_nothing(command, tmp_path):
    status, out, _ = command("derive", "hcb", "--json", "--guidance-only", "--set", "bsaf=")
    assert status == 0 and not list(tmp_path.iterdir())
    assert out["omitted"]["terrestrial_soil"] == "no [bsaf] given"
    assert out["standards"]["freshwater_fish"]["median"] is None
    assert (out["format"], out["interval"], out["seed"]) == (1, 0.9, 1)


def test_examples_can_be_listed_and_copied(command):
    assert "hcb" in command("examples", "--json")[1]
    command("init", "copy", "--from", "hcb")
    copied, shipped = (
        command("derive", s, "--json", "--guidance-only")[1] for s in ("copy", "hcb")
    )
    assert copied == shipped


@pytest.mark.parametrize(
    "arguments",
    [
        ["derive", "hbc"],
        ["derive", "hcb", "--set", "tmf.gds=2"],
        ["derive", "hcb", "--set", "scope"],
        ["derive", "hcb", "--seed", "-1"],
        ["assess", "hcb", "freshwater_fish", "--value", "1"],
    ],
)
def test_bad_input_is_status_2(command, arguments):
    status, out, err = command(*arguments)
    assert (status, out) == (2, "") and err.startswith("Error: ")


def test_no_convergence_is_status_3_after_retries(command, monkeypatch, tmp_path):
    monkeypatch.setattr(sampler, "QUICK", sampler.Effort(50, 20, 0.9))
    monkeypatch.setattr(sampler, "EFFORTS", (sampler.Effort(50, 40, 0.9),))
    status, out, err = command("derive", "hcb", "--out", "run")
    assert (status, out) == (3, "") and "chains of 40 draws" in err
    assert not list(tmp_path.iterdir())


def test_more_effort_rescues_a_poor_first_attempt(monkeypatch, run):
    monkeypatch.setattr(sampler, "QUICK", sampler.Effort(50, 20, 0.9))
    assert run().sampling["draws"] >= 1000


def test_one_bad_file_does_not_lose_the_others(command, tmp_path):
    command("init", "mine")
    arguments = ("derive", "hcb", "missing.toml", "mine", "--guidance-only")
    status, out, err = command(*arguments, "--out", "all")
    assert status == 2 and "missing.toml" in err
    assert "Hexachlorobenzene" in out and "My substance" in out
    assert sorted(p.name for p in (tmp_path / "all").iterdir()) == ["1-hcb", "3-mine", "joint"]
    out = command(*arguments, "--json")[1]
    assert (len(out["results"]), out["failed"][0]["source"]) == (2, "missing.toml")


def test_a_run_reads_back_whole_and_repeats(hcb, command, tmp_path):
    loaded = sp.load(hcb.save(tmp_path / "run"))
    assert loaded.to_dict() == json.loads(storage.to_json(hcb.to_dict()))
    assert loaded.posterior.identical(hcb.posterior) and loaded.files == hcb.files
    assert sp.derive(tmp_path / "run" / "inputs").standards == hcb.standards
    out = command("assess", "run", "marine_fish", "--probability", "0.5", "--json", "--out", "a")[1]
    assert out["wanted"]["value"] == pytest.approx(hcb.standards["marine_fish"].median)


@pytest.mark.parametrize("fault", [KeyboardInterrupt, OSError])
def test_a_failed_save_harms_nothing(monkeypatch, tmp_path, fault):
    result = sp.derive("hcb", guidance_only=True)
    run = result.save(tmp_path / "run")
    before = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}

    def fail(*arguments):
        raise fault

    monkeypatch.setattr(storage, "to_json", fail)
    for folder in (run, tmp_path / "new"):
        with pytest.raises((KeyboardInterrupt, sp.InputError)):
            result.save(folder, overwrite=True)
    assert list(tmp_path.iterdir()) == [run]
    assert {path: path.read_bytes() for path in before} == before


def test_overwriting_is_asked_for_and_keeps_the_users_files(command, tmp_path):
    arguments = ("derive", "hcb", "--guidance-only", "--out", "run")
    command(*arguments)
    (tmp_path / "run" / "notes.txt").write_text("mine")
    assert command(*arguments)[0] == 2
    assert command(*arguments, "--overwrite", "--set", "substance=New")[0] == 0
    assert sp.load(tmp_path / "run").substance == "New"
    assert (tmp_path / "run" / "notes.txt").read_text() == "mine"
    assert command("derive", "hcb", "--out", ".", "--overwrite")[0] == 2
