"""``+bending`` beside a loop over structuralcodes' section calculator: ``python benchmarks/bending.py``.

Sendan checks 10,000 varied sections: it reads the table, and checks shear, both senses of bending and the detailing.
The peer finds one bending capacity for each of a sample, with each of its two integrators. Marin's is its default,
and is exact, so the answers must agree. The other is a coarse mesh of fibres, and is timed for comparison.
Times are CPU times, and the best of three turns.
"""

import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import sendan

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from peer_sections import peer_capacities, varied_sections

ROWS, SAMPLE, TARGET = 10_000, 40, 100


def cpu_time(job: Callable[[], object]) -> float:
    times = []
    for _ in range(3):
        start = time.process_time()
        job()
        times.append(time.process_time() - start)
    return min(times)


def main() -> int:
    sections = varied_sections(ROWS, seed=1)
    sample = sections.head(SAMPLE)
    results = sendan.check(sections, code="ec2-2004+bending").table
    assert results["status"].isin(["OK", "NG"]).all()
    capacities = results["Mud [kN*m]"].to_numpy()[:SAMPLE]
    ours = cpu_time(lambda: sendan.check(sections, code="ec2-2004+bending").table) / ROWS
    print(f"sendan: {ours * ROWS:.2f} s for {ROWS:,} sections")
    gains = {}
    for integrator in ("marin", "fiber"):
        difference = np.abs(peer_capacities(sample, integrator) / capacities - 1).max()
        assert difference < 1e-4 or integrator == "fiber", difference
        theirs = cpu_time(partial(peer_capacities, sample, integrator)) / SAMPLE
        gains[integrator] = theirs / ours
        print(f"structuralcodes, {integrator}: {theirs * 1e3:.1f} ms a section; Mud differs by up to {difference:.1e}")
        print(f"  sendan is {gains[integrator]:.0f} times as fast; the target is {TARGET}")
    return int(gains["marin"] < TARGET)


if __name__ == "__main__":
    sys.exit(main())
