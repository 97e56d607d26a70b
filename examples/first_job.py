"""Drawings in, G-code out. It writes the folder `programs`."""

from pathlib import Path

import opennest

here = Path(__file__).parent
parts = opennest.read_parts(here / "bracket.dxf", 10) + opennest.read_parts(here / "gusset.dxf", 6)
sheet = opennest.Stock(900, 600, margins=opennest.Margins.all(10))
settings = opennest.NestSettings(spacing=5, seconds=1)
result = opennest.nest(opennest.Job(parts, (sheet,), settings, machine=opennest.machine("grbl-laser")))

print(f"{result.score.utilisation:.1%} of the sheet is used; the engine '{result.engine}' won.")
print("Wrote", *opennest.export(result.job, "gcode", "programs"))
