"""Time deepzoom beside whichever other renderers are here, on the same views in one run.

    python benchmarks/compare.py --command 'Name=program {re} {im} {zoom} {iterations} {width} {height}'

`fraktaler-3` is used if it is on the PATH, and Fractalshades if it can be imported (or give the
Python that has it). A command may also use {kfr}, {f3} or {toml}, the view as a file. If it prints
`seconds=…`, that is its time; otherwise its whole process is timed, which includes its start-up and output.

Tune Fraktaler 3 first, with `--generate-wisdom` and then `--benchmark-wisdom`: untuned, it can pick a number
type that is several times slower beyond 1e300.
"""

import argparse
import importlib.util
import re
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import views

import deepzoom as dz

PLACE = ["{re}", "{im}", "{zoom}", "{iterations}", "{width}", "{height}"]


def time_deepzoom(view, size):
    start = time.perf_counter()
    dz.render(view, size)
    return time.perf_counter() - start


def time_command(template, view, size):
    with tempfile.TemporaryDirectory() as folder:
        values = {"width": size[0], "height": size[1], **vars(view)}
        for key, name in (("kfr", "view.kfr"), ("f3", "view.f3.toml"), ("toml", "view.toml")):
            values[key] = Path(folder) / name
            dz.save_location(dz.Location(view, size=size), values[key])
        start = time.perf_counter()
        result = subprocess.run(
            [part.format(**values) for part in template], cwd=folder, capture_output=True, text=True
        )
        elapsed = time.perf_counter() - start
    if result.returncode:
        raise SystemExit(f"{template[0]} failed:\n{result.stderr[-2000:]}")
    own = re.findall(r"^seconds=([0-9.e+-]+)", result.stdout, re.MULTILINE)
    return float(own[-1]) if own else elapsed


def best(timer, *arguments):
    """Of three runs, or of fewer if they are long."""
    times = [timer(*arguments)]
    while len(times) < 3 and sum(times) < 8:
        times.append(timer(*arguments))
    return min(times)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="*", help="location files to time in place of the project's own views")
    parser.add_argument("--command", action="append", default=[], metavar="NAME=COMMAND")
    parser.add_argument("--fractalshades", metavar="PYTHON", help="an interpreter that has Fractalshades")
    parser.add_argument("--size", default="1280x720")
    options = parser.parse_args()

    peers = {name: shlex.split(command) for name, command in (each.split("=", 1) for each in options.command)}
    if fraktaler := shutil.which("fraktaler-3"):
        # It would otherwise take whatever the file leaves out, such as the formula, from its last session.
        peers["Fraktaler 3"] = [fraktaler, "--batch", "--no-persistence", "{f3}"]
    if python := options.fractalshades or (importlib.util.find_spec("fractalshades") and sys.executable):
        peers["Fractalshades"] = [python, str(Path(__file__).resolve().with_name("run_fractalshades.py")), *PLACE]

    size = tuple(map(int, options.size.split("x")))
    chosen = {Path(file).stem: dz.load_view(file) for file in options.files} or {
        name: views.landmark(name) for name in views.DIVES
    }
    warnings.simplefilter("ignore", dz.DeepZoomWarning)
    dz.render(dz.View(0, 1, "1e20"), (8, 8))
    print(f"| View | deepzoom, s | {''.join(f'{name}, s | ratio | ' for name in peers)}".strip())
    print("|---" * (2 + 2 * len(peers)) + "|")
    ratios = {name: [] for name in peers}
    for label, view in chosen.items():
        view = view.replace(iterations=view.iterations or dz.render(view, size).iterations)
        ours, cells = best(time_deepzoom, view, size), []
        for name, template in peers.items():
            theirs = best(time_command, template, view, size)
            ratios[name].append(theirs / ours)
            cells.append(f"{theirs:.2f} | {theirs / ours:.1f}× | ")
        print(f"| {label} | {ours:.3f} | {''.join(cells)}".strip(), flush=True)
    means = "".join(f"| {statistics.geometric_mean(each):.1f}× | " for each in ratios.values())
    print(f"| geometric mean | | {means}".strip())


if __name__ == "__main__":
    main()
