"""The whole demo and `--help`, against importing CadQuery."""

import sys
import tempfile

from timing import GYRADIUS, process_time, report


def main() -> None:
    peer = process_time(sys.executable, "-c", "import cadquery", repeats=5)
    with tempfile.TemporaryDirectory() as folder:
        demo = process_time(GYRADIUS, "demo", folder)
    report("Whole demo over importing CadQuery", demo / peer, at_most=3)
    help_time = process_time(GYRADIUS, "--help", repeats=5)
    report("--help over importing CadQuery", help_time / peer, at_most=0.1)


if __name__ == "__main__":
    main()
