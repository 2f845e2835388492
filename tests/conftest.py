import functools
import json

import pytest
from hypothesis import HealthCheck, settings

import deepzoom as dz
from deepzoom import cli

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def dive():
    """Dives, shared between tests."""
    return functools.cache(
        lambda depth, power=2, seed=0, style="morph": dz.dive(depth, dz.View(power=power), seed=seed, style=style)
    )


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Run the command line in a scratch folder. Returns the status, standard output and standard error."""
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        got = cli.run(line.split())
        out, err = capsys.readouterr()
        assert got == status, err
        return json.loads(out) if "--json" in line and out else err if status else out

    return run
