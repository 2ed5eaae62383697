"""``design`` beside ``check``, on 2,000 members with 50 load cases each: ``python benchmarks/design.py``.

Each reads the schedule and makes its table. Times are CPU times, and the best of three turns.
With ``--profile`` it also prints where the design of the first schedule spends its time.
"""

import cProfile
import pstats
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import pandas as pd
from schedules import CASES, frame_model

import sendan

MEMBERS, TARGET = 2_000, 5
_BARS = {253.4: "2-D13", 397.2: "2-D16", 573.0: "2-D19"}


def cpu_time(command: Callable[[], sendan.Result]) -> float:
    times = []
    for _ in range(3):
        start = time.process_time()
        assert len(command().table)
        times.append(time.process_time() - start)
    return min(times)


def in_notation(table: pd.DataFrame) -> pd.DataFrame:
    stirrups = table["Aw [mm2]"].map(_BARS) + "@" + table["s [mm]"].astype(int).astype(str)
    return table.drop(columns=["Aw [mm2]", "s [mm]"]).assign(Aw=stirrups)


def main() -> int:
    table, worst = frame_model(MEMBERS * CASES), 0.0
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "schedule.csv")
        in_notation(table).to_csv(path, index=False)
        jobs: list[tuple[str, pd.DataFrame | Path, str]] = [
            ("DataFrame of areas", table, "jsce-2007"),
            ("DataFrame of areas", table, "ec2-2004"),
            ("CSV file of bars", path, "jsce-2007"),
        ]
        for name, schedule, code in jobs:
            checking, designing = (cpu_time(partial(each, schedule, code)) for each in (sendan.check, sendan.design))
            worst = max(worst, designing / checking)
            print(f"{name}, {code}: check {checking:.2f} s, design {designing:.2f} s, {designing / checking:.1f} times")
    print(f"The target is at most {TARGET} times.")
    if "--profile" in sys.argv:
        with cProfile.Profile() as profile:
            sendan.design(table)
        pstats.Stats(profile).sort_stats("cumulative").print_stats(40)
    return int(worst > TARGET)


if __name__ == "__main__":
    sys.exit(main())
