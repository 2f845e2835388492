import functools
import json
import os
import subprocess
import sys

import pytest
from helpers import free_port, wait_for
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


@pytest.fixture
def cluster(tmp_path, request):
    """A real scheduler's client and address, and a call that adds a worker: processes on the loopback address."""
    distributed = pytest.importorskip("distributed")
    port = free_port()
    address, processes = f"tcp://127.0.0.1:{port}", []

    def launch(*arguments, **environment):
        quiet = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        line = [sys.executable, "-m", "dask", *arguments, *quiet]
        processes.append(subprocess.Popen(line, cwd=tmp_path, stderr=subprocess.DEVNULL, env=os.environ | environment))
        return processes[-1]

    def add_worker(**environment):
        before = client.nthreads().keys()
        worker = launch("worker", address, "--nthreads", "1", "--no-nanny", **environment)
        wait_for(lambda: client.nthreads().keys() - before)
        return worker

    try:
        environment = {}
        if source := getattr(request, "param", None):  # in place of the scheduler's deepzoom
            (tmp_path / "other").mkdir()
            (tmp_path / "other/deepzoom.py").write_text(source)
            environment = {"PYTHONPATH": str(tmp_path / "other")}
        launch("scheduler", "--port", str(port), **environment)
        with distributed.Client(address, timeout=60) as client:
            yield client, address, add_worker
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.fixture
def load(tmp_path):
    def from_text(name, content, reader=dz.load_view):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return reader(path)

    return from_text
