"""How long an import takes, at 500 and at 5,000 buildings: `python -m benchmarks.importing`.

A town of blocks, whose streets cross without junctions, stop short and are partly drawn twice. The time runs from the
GeoPackage on disk to the saved scenario, with the libraries already loaded.
"""

import contextlib
import io
import math
import statistics
import sys
import tempfile
import time
from pathlib import Path

from shapely import LineString, box

from domes_core.commands.importing import import_
from domes_core.scenario.files.load_save import load_scenario
from tests.importers.maps.samples import write

SIZES = (500, 5000)
REPEATS = 3
MOST_S, MOST_RATIO = 30.0, 15.0
BLOCK_M = 100


def write_town(path: Path, buildings: int) -> None:
    blocks = math.ceil(math.sqrt(buildings / 10))
    side_m = blocks * BLOCK_M
    houses = []
    for i in range(buildings):
        row, column = divmod(i // 10, blocks)
        x, y = BLOCK_M * column + 12 + 16 * (i % 5), BLOCK_M * row + (10 if i % 10 < 5 else 78)
        houses.append(
            (box(x, y, x + 10 + i % 3, y + 12), {"use": "shop" if i % 9 == 0 else "house", "floors": 1 + i % 4})
        )
    streets = []
    for k in range(blocks + 1):
        at = k * BLOCK_M
        streets.append((LineString([(x, at + x % 3 / 4) for x in range(0, side_m + 1, 20)]), {"name": f"Street {k}"}))
        streets += [
            (LineString([(at, y + 1.5), (at, y + BLOCK_M + 0.6)]), {"name": f"Lane {k}"})
            for y in range(0, side_m, BLOCK_M)
        ]
    write(path, houses, "EPSG:25832", layer="buildings")
    write(path, streets + streets[::7], "EPSG:25832", layer="streets")


def seconds(folder: Path, buildings: int) -> float:
    source, out = folder / f"{buildings}.gpkg", folder / f"{buildings}.yaml"
    write_town(source, buildings)
    times = []
    for _ in range(REPEATS + 1):
        started = time.perf_counter()
        with contextlib.redirect_stdout(io.StringIO()) as said:
            import_(out, buildings=source)
        times.append(time.perf_counter() - started)
    if sum(bool(node.demand) for node in load_scenario(out).nodes) != buildings or "Warning" in said.getvalue():
        sys.exit(f"The import of {buildings} buildings is wrong:\n{said.getvalue()}")
    return statistics.median(times[1:])


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        small, large = (seconds(Path(folder), size) for size in SIZES)
    print(f"{SIZES[0]:,} buildings: {small:.2f} s. {SIZES[1]:,} buildings: {large:.2f} s (at most {MOST_S:g}).")
    print(f"Ratio: {large / small:.1f} (at most {MOST_RATIO:g}).")
    return int(large > MOST_S or large / small > MOST_RATIO)


if __name__ == "__main__":
    sys.exit(main())
