"""The cost of one calculation sheet, against an earlier commit: ``python benchmarks/sheet_cost.py [COMMIT]``.

Run it in a clone of the repository, since the earlier commit comes from git. Both versions check the same 2,000 members
and write their HTML, in turns, each in a process of its own. The figure is CPU time, which a busy machine disturbs less
than it does the clock. The exit status is 1 if a sheet costs more than it did.
"""

import io
import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import schedules

EARLIER = "ad7cfaf"
ROOT = Path(__file__).resolve().parents[1]
MEMBERS, TURNS = 2000, 3
# The first small run loads the modules, the packs and the templates, which are no part of a sheet's cost.
_MEASURE = """
import pathlib, sys, tempfile, time
import pandas, sendan
assert pathlib.Path(sendan.__file__).resolve().parents[1] == pathlib.Path.cwd().resolve(), sendan.__file__
table = pandas.read_csv(sys.argv[1])
with tempfile.TemporaryDirectory() as first, tempfile.TemporaryDirectory() as second:
    sendan.check(table.head(5)).write(first, format="html")
    start = time.process_time()
    result = sendan.check(table)
    written = result.write(second, format="html")
    seconds = time.process_time() - start
assert sum(path.parent.name == "sheets" for path in written) == len(table)
result.table[["Vyd [kN]"]].to_csv(sys.argv[2], index=False)
print(seconds)
"""


def unpack(commit: str, folder: Path) -> None:
    archive = subprocess.check_output(["git", "archive", "--format=zip", commit, "sendan"], cwd=ROOT)
    with zipfile.ZipFile(io.BytesIO(archive)) as packed:
        packed.extractall(folder)


def measure(source: Path, schedule: Path) -> tuple[float, pd.DataFrame]:
    """The CPU seconds that the Sendan in ``source`` takes for each sheet, and the capacities that it finds."""
    capacities = schedule.with_name("capacities.csv")
    command = [sys.executable, "-c", _MEASURE, str(schedule), str(capacities)]
    seconds = subprocess.check_output(command, cwd=source, env=os.environ | {"PYTHONPATH": str(source)})
    return float(seconds) / MEMBERS, pd.read_csv(capacities)


def main(commit: str = EARLIER) -> int:
    table = schedules.frame_model(MEMBERS * schedules.CASES).iloc[:: schedules.CASES].assign(**{"Nd [kN]": 500.0})
    now, then = [], []
    with tempfile.TemporaryDirectory() as name:
        schedule, earlier = Path(name, "members.csv"), Path(name, "earlier")
        table.to_csv(schedule, index=False)
        unpack(commit, earlier)
        for _ in range(TURNS):
            (ours, our_capacities), (theirs, their_capacities) = measure(ROOT, schedule), measure(earlier, schedule)
            np.testing.assert_allclose(our_capacities, their_capacities, rtol=1e-9)
            now.append(ours)
            then.append(theirs)
    ratio = min(now) / min(then)
    print(
        f"one sheet among {MEMBERS:,}: {min(now) * 1e3:.2f} ms of CPU, and {min(then) * 1e3:.2f} ms at {commit}"
        f"  {ratio:.2f} of its time  target 1: {'met' if ratio <= 1 else 'MISSED'}"
    )
    return int(ratio > 1)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
