"""An independent validator agrees with the product on which scenario files are good."""

import json
import subprocess
import tomllib
from pathlib import Path

import pytest
from jsonschema import Draft7Validator

SCHEMA = json.loads(subprocess.check_output(["coccinella", "schema"]))
SCENARIOS = sorted((Path(__file__).parents[2] / "scenarios").glob("*.toml"))


def is_valid(text):
    as_json = json.loads(json.dumps(tomllib.loads(text), default=str))
    return Draft7Validator(SCHEMA).is_valid(as_json)


def test_the_schema_accepts_every_built_in_scenario():
    Draft7Validator.check_schema(SCHEMA)
    assert {path.name: is_valid(path.read_text()) for path in SCENARIOS} == {
        path.name: True for path in SCENARIOS
    }
    assert SCENARIOS


@pytest.mark.parametrize(
    ("lines", "good"),
    [
        ("", True),
        ("ants = {}", True),
        ("sweep.aphids.growth = [0.1, 0.2]", True),
        ("aphids.growht = 1", False),
        ("aphids.immigration = -1", False),
        ("run.method = 'fast'", False),
        ("twin.scheme = 'ode'", False),
        ("format = 2", False),
    ],
)
def test_the_schema_and_check_agree(lines, good, tmp_path):
    (tmp_path / "s.toml").write_text(text := f"model = 'field'\n{lines}\n")
    checked = subprocess.run(["coccinella", "check", tmp_path / "s.toml"], check=False)
    assert (is_valid(text), checked.returncode) == (good, 0 if good else 2)


def test_bash_completes_a_flag():
    script = """source <(coccinella completions bash)
        COMP_WORDS=(coccinella run --repl) COMP_CWORD=2
        _coccinella coccinella --repl run; echo "${COMPREPLY[@]}" """
    assert subprocess.check_output(["bash", "-c", script], text=True).split() == ["--replicates"]
