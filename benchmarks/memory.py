"""Peak memory, which needs a process of its own to measure."""

import resource
import subprocess
import sys


def peak_megabytes(*arguments):
    """Of one `deepzoom` command. A small process starts it, since a child's peak begins at its parent's."""
    return float(subprocess.check_output([sys.executable, __file__, *map(str, arguments)]))


if __name__ == "__main__":
    subprocess.run([sys.executable, "-m", "deepzoom", *sys.argv[1:]], stdout=subprocess.DEVNULL, check=True)
    print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (1e6 if sys.platform == "darwin" else 976.6))
