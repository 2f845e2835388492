import time

import pytest

_figures = []


@pytest.fixture
def figure(request):
    """Record a measured figure, to be printed after the tables."""
    return lambda name, value, unit="": _figures.append(f"{name}: {value:,.2f}{unit}")


@pytest.fixture
def seconds():
    """The best time of a few calls."""

    def best(job, runs=3):
        times = []
        for _ in range(runs):
            start = time.perf_counter()
            job()
            times.append(time.perf_counter() - start)
        return min(times)

    return best


def pytest_terminal_summary(terminalreporter):
    terminalreporter.section("figures")
    for line in _figures:
        terminalreporter.write_line(line)
