"""A Numba that has changed gives a short message or a slower path, and never a wrong pixel."""

import subprocess
import sys

import numba
import pytest

import deepzoom as dz
from deepzoom.kernels.simd import jit, self_check, versions

RENDER = "import sys; from deepzoom import cli; sys.exit(cli.run('render --size 8x8 -o a.png'.split()))"
SMALL_KERNEL = "from deepzoom.kernels.simd.self_check import language_is_right; print(language_is_right())"


def run(folder, change, script):
    code = f"import sys, numba, numba.extending, numba.core.caching\n{change}\n{script}"
    return subprocess.run([sys.executable, "-c", code], cwd=folder, capture_output=True, text=True)


def test_a_missing_interface_says_what_to_install(tmp_path):
    done = run(tmp_path, "del numba.extending.intrinsic, numba.extending.register_model", RENDER)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "pip install 'numba<" in done.stderr
    assert not list(tmp_path.iterdir())


def test_kernels_run_without_a_cache_that_is_gone(tmp_path):
    assert run(tmp_path, "numba.njit(lambda: 0)(); del numba.core.caching.NullCache", SMALL_KERNEL).stdout == "True\n"


def test_a_kernel_that_cannot_be_compiled_says_so():
    with pytest.raises(dz.DeepZoomError, match=r"cannot compile <lambda> \(\w+\); upgrade"):
        jit.kernel(lambda: sys.argv)()


@pytest.mark.parametrize("is_right", [True, False])
def test_a_newer_numba_is_checked_before_any_kernel_runs(monkeypatch, is_right):
    checks = []
    monkeypatch.setattr(numba, "__version__", "9.0.0")
    monkeypatch.setattr(self_check, "language_is_right", lambda: checks.append(1) or is_right)
    jit._check_numba.cache_clear()
    assert not versions.is_tested()
    if is_right:
        assert dz.render(dz.View(), (8, 8)).undecided == 0
    else:
        with pytest.raises(dz.DeepZoomError, match=r"Numba 9\.0\.0: it compiles a test .* wrongly"):
            dz.render(dz.View(), (8, 8))
    assert len(checks) == 1
