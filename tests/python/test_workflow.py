"""The workflow that builds the wheels cannot be run here, so this reads it."""

import ast
import re
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module.split(".")[0]


def test_it_installs_all_that_its_tests_import():
    workflow = (ROOT / ".github/workflows/wheels.yml").read_text(encoding="utf-8")
    installed = re.search(r"pip install (.*)", workflow)[1].split()
    files = ["tests/python/conftest.py", *re.findall(r"tests/python/\S+", workflow)]
    needed = {name for file in files for name in imports(ROOT / file)}
    # The wheel brings the last two.
    assert needed - sys.stdlib_module_names <= {*installed, "coccinella", "pyarrow"}
