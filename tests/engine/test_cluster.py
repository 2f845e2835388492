"""Workers that die, and workers with the wrong code."""

import contextlib

import numpy as np
import pytest
from helpers import wait_for

import deepzoom as dz
from deepzoom.support import progress


def test_a_still_outlives_all_its_workers_twice(cluster):
    _, address, add_worker = cluster
    workers, view = [add_worker()], dz.View(0, 1, "1e30")

    class Killer(progress.Listener):
        @contextlib.contextmanager
        def stage(self, name, total):
            def advance(done):
                if name == "Pixels" and len(workers) < 3:
                    workers[-1].kill()
                    workers.append(add_worker())

            yield advance

    with progress.listening(Killer()):
        remote = dz.render(view, (320, 180), scheduler=address)
    assert len(workers) == 3
    assert np.array_equal(remote.escape_time, dz.render(view, (320, 180)).escape_time)


def test_a_worker_with_another_deepzoom_is_named(cluster, tmp_path):
    client, address, add_worker = cluster
    for name, source, cause in [
        ("none", "raise ModuleNotFoundError", "no deepzoom"),
        ("old", "__version__ = '0.0.9'", "deepzoom 0.0.9"),
        ("other", f"__version__ = '{dz.__version__}'", "another build"),
    ]:
        (tmp_path / name / "deepzoom").mkdir(parents=True)
        (tmp_path / name / "deepzoom/__init__.py").write_text(source)
        worker = add_worker(PYTHONPATH=str(tmp_path / name))
        with pytest.raises(dz.DeepZoomError, match=f"{next(iter(client.nthreads()))} has {cause}"):
            dz.render(dz.View(), (8, 8), scheduler=address)
        worker.kill()
        wait_for(lambda: not client.nthreads())


@pytest.mark.parametrize("cluster", ["raise ModuleNotFoundError"], indirect=True)
def test_a_scheduler_without_deepzoom_is_named(cluster):
    _, address, add_worker = cluster
    add_worker()
    with pytest.raises(dz.DeepZoomError, match="the scheduler has no deepzoom"):
        dz.render(dz.View(), (8, 8), scheduler=address)
