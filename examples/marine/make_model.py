#!/usr/bin/env python3
"""Writes the layered model of marine.prm into the working directory, as surveys deliver theirs.

The files are raw 32-bit floats: 401 columns, 10 m apart, of 151 samples from the surface down.
"""
import math
import struct
from pathlib import Path

N_COLUMNS, N_SAMPLES, SPACING = 401, 151, 10.0
# One rock turns into the next over about twice this depth, as in a model from an inversion.
BLUR = 20.0
# Speed in km/s, density in g/cm³ and Q: water, mud, sandstone with gas, shale, salt.
ROCKS = [(1.5, 1.03, 5000.0), (1.8, 1.8, 40.0), (2.2, 2.05, 25.0), (2.9, 2.35, 90.0),
         (4.2, 2.2, 300.0)]


def rock_at(x: float, depth: float) -> list[float]:
    dome = math.exp(-((x - 2400) / 600)**2)
    floors = (300 + 0.03 * x, 650 - 90 * dome, 850 - 180 * dome, 1300 - 450 * dome)
    below = [1.0, *((1 + math.tanh((depth - floor) / BLUR)) / 2 for floor in floors), 0.0]
    shares = [upper - lower for upper, lower in zip(below, below[1:])]
    speed, density, loss = (sum(share * value for share, value in zip(shares, values))
                            for values in zip(*((c, rho, 1 / q) for c, rho, q in ROCKS)))
    return [speed, density, 1 / loss]


def main() -> None:
    rocks = [rock_at(i * SPACING, j * SPACING) for i in range(N_COLUMNS) for j in range(N_SAMPLES)]
    for name, values in zip(("vp", "rho", "q"), zip(*rocks)):
        Path(f"{name}.bin").write_bytes(struct.pack(f"<{len(values)}f", *values))


if __name__ == "__main__":
    main()
