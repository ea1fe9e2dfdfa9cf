import json
import os
import subprocess
import sys
import textwrap

import numpy as np
import pytest


@pytest.fixture(autouse=True)
def sandbox(tmp_path, monkeypatch):
    """Each test has a folder of its own, and a catalogue without any real address."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "catalogue.txt").touch()
    monkeypatch.setenv("ACTIMAX_DATASETS", str(tmp_path / "catalogue.txt"))
    monkeypatch.setenv("ACTIMAX_CACHE", str(tmp_path / "cache"))


@pytest.fixture
def program():
    """Runs a command line, and returns its JSON without the part that differs from run to run."""

    def run(line):
        command = [os.environ["ACTIMAX_PROGRAM"], *line.split(), "--json"]
        document = json.loads(subprocess.check_output(command))
        del document["run"]
        for row in document.get("rows", []):
            del row["seconds"]
        return document

    return run


@pytest.fixture
def script():
    """The command that runs some code in a new interpreter."""
    return lambda code: [sys.executable, "-c", "import actimax\n" + textwrap.dedent(code)]


@pytest.fixture
def edges():
    """Rows of tail, head and weight, with hubs, repeats and self-loops, and gaps in the ids."""
    random = np.random.default_rng(7)
    ends = 3 * (120 * random.random((600, 2)) ** 2).astype(int)
    return np.column_stack([ends, random.integers(1, 9, len(ends))])
