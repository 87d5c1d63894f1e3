"""Measures the engine beside its peers, then the detectors and the service."""

import argparse
import os
import platform
from pathlib import Path

from benchmarks import building, detectors, scaling, scanning, service
from benchmarks.chart import bar_chart
from detection.engine import COMPILED

PARTS = ("scanning", "building", "scaling", "detectors", "service")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--only", choices=PARTS, action="append", help="run just this part")
    parser.add_argument("--chart", type=Path, help="write the scanning chart to this SVG file")
    options = parser.parse_args()
    if not COMPILED:
        raise SystemExit("The engine is not compiled: run make install with a C compiler.")
    print(f"Python {platform.python_version()}, {os.cpu_count()} {platform.machine()} cores")
    parts = options.only or PARTS
    if "scanning" in parts:
        results = scanning.run()
        if options.chart:
            options.chart.write_text(bar_chart(results))
    if "building" in parts:
        building.run()
    if "scaling" in parts:
        scaling.run()
    if "detectors" in parts:
        detectors.main()
    if "service" in parts:
        service.main([])


if __name__ == "__main__":
    main()
