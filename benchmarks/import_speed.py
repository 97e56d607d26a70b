"""Import time: how it grows with the drawing, and how it compares with ezdxf's own reading, in the page too.

Every figure is a ratio of the best of three runs in one process.
"""

import io
import math
from itertools import pairwise

from playwright.sync_api import sync_playwright

from builder.chromium import launch
from builder.pyodide_runner import pyodide_runner

ENTITIES_PER_PART = 20


def main() -> None:
    small, large = drawing(2000), drawing(20_000)
    (reading, importing), (_, importing_large) = seconds(small), seconds(large)
    print(f"CPython, 2,000 entities: {importing:.2f} s, {importing / reading:.2f} times what ezdxf needs to read them")
    print(f"CPython, 20,000 entities: {importing_large:.2f} s, {importing_large / importing:.1f} times as long")
    with sync_playwright() as playwright, pyodide_runner(launch(playwright).new_page()) as run:
        reading, importing = run(seconds, small)
    print(f"In the page, 2,000 entities: {importing:.2f} s, {importing / reading:.2f} times what ezdxf needs there")


def drawing(entities: int) -> bytes:
    """Plates that all differ, each of 10 loose lines, 4 arcs, a spline, a polyline and 4 circles."""
    from ezdxf.filemanagement import new

    document = new("R2010", units=4)
    space, count = document.modelspace(), entities // ENTITIES_PER_PART
    for k in range(count):
        x, y, w = 150.0 * (k % math.isqrt(count)), 80.0 * (k // math.isqrt(count)), 100 + 30 * k / count
        runs: list[list[tuple[float, float]]] = [
            [(5, 0), (30, 0), (30, 6), (40, 6), (40, 0), (w - 5, 0)],
            [(w, 5), (w, 25), (w - 4, 30), (w, 35), (w, 55)],
            [(0, 55), (0, 5)],
        ]
        for run in runs:
            for (x0, y0), (x1, y1) in pairwise(run):
                space.add_line((x + x0, y + y0), (x + x1, y + y1))
        for quarter, (cx, cy) in enumerate([(w - 5, 55), (5, 55), (5, 5), (w - 5, 5)]):
            space.add_arc((x + cx, y + cy), 5, 90 * quarter, 90 * quarter + 90)
            space.add_circle((x + (cx + w / 10) / 1.2, y + (cy + 6) / 1.2), 2.5)
        space.add_open_spline([(x + u, y + v) for u, v in [(5, 60), (30, 60), (50, 50), (70, 60), (w - 5, 60)]])
        slot = [(x + 40, y + 25, 0), (x + 60, y + 25, 1), (x + 60, y + 33, 0), (x + 40, y + 33, 1)]
        space.add_lwpolyline(slot, "xyb", close=True)
    text = io.StringIO()
    document.write(text)
    return text.getvalue().encode()


def seconds(data: bytes) -> tuple[float, float]:
    """For ezdxf to read the file, and for the whole import. The page's Python runs this too, so it stands alone."""
    import gc
    import io
    import time

    from ezdxf.filemanagement import read

    from opennest.formats.parts import read_parts

    reading, importing = [], []
    for run in range(3):
        gc.collect()
        start = time.process_time()
        read(io.StringIO(data.decode()))
        reading.append(time.process_time() - start)
        gc.collect()
        start = time.process_time()
        read_parts(f"run-{run}.dxf", data)  # A new name each time, or the last reading would be used again.
        importing.append(time.process_time() - start)
    return min(reading), min(importing)
