"""What size costs: a million rows of CSV beside pandas, and a workbook with one stray cell beside the same without it.

``python benchmarks/large_files.py [ROWS]`` runs them alone. Memory is measured on Unix only.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import openpyxl
import pandas as pd
import schedules

import sendan

_COPY = "import pandas, sys; pandas.read_csv(sys.argv[1]).to_csv(sys.argv[2])"
_CAP = 2_000_000_000
# Run from a small process of its own: a child's peak memory starts from its parent's.
_MEASURE = """
import resource, subprocess, sys
if cap := int(sys.argv[1]):
    resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
status = subprocess.run(sys.argv[2:], stdout=subprocess.DEVNULL).returncode
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss)
sys.exit(status)
"""


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    mib: float


def _cost(*arguments: object, cap: int = 0) -> Cost:
    """Of one run of Python, with at most ``cap`` bytes of address space where the system can enforce that."""
    command = [sys.executable, *map(str, arguments)]
    if os.name != "nt":
        command = [sys.executable, "-c", _MEASURE, str(cap if sys.platform == "linux" else 0), *command]
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, check=False)
    seconds = time.perf_counter() - start
    assert done.returncode in (0, 1) and b"Traceback" not in done.stderr, done.stderr.decode(errors="replace")
    if os.name == "nt":
        return Cost(seconds, np.nan, np.nan)
    cpu_seconds, size = map(float, done.stdout.split())
    return Cost(seconds, cpu_seconds, size / (1024**2 if sys.platform == "darwin" else 1024))


def _report(work: str, ours: float, peer: float, unit: str, target: str, met: bool, more: str = "") -> bool:
    figures = f"sendan {ours:9.2f} {unit}  peer {peer:9.2f} {unit}  {ours / peer:.2f} of its"
    print(f"{work:<28} {figures}  target {target}: {'met' if met else 'MISSED'}  {more}", flush=True)
    return met


def _csv_costs(folder: Path, table: pd.DataFrame) -> tuple[Cost, Cost]:
    """Of checking a table's CSV file to ``results.csv``, and of copying that file through pandas."""
    path, out = folder / "million.csv", folder / "million"
    table.to_csv(path, index=False)
    ours = _cost("-m", "sendan", "check", path, "--out", out, "--format", "csv")
    peer = _cost("-c", _COPY, path, folder / "copy.csv")
    written = pd.read_csv(out / "results.csv", usecols=["ratio"])["ratio"]
    assert len(written) == len(table)
    np.testing.assert_allclose(
        written[::97], sendan.check(table.iloc[::97].reset_index(drop=True)).table["ratio"], rtol=1e-12
    )
    return ours, peer


def _cpu(ours: Cost, peer: Cost) -> str:
    return f"CPU {ours.cpu_seconds:.1f} s and {peer.cpu_seconds:.1f} s"


def million(folder: Path, rows: int = 1_000_000) -> bool:
    """Sendan writes more than three times as many columns as pandas, which writes the 16 that it read."""
    ours, peer = _csv_costs(folder, schedules.frame_model(rows))
    work, is_quick = f"{rows:,} CSV rows", ours.seconds <= 1.3 * peer.seconds
    quick = _report(f"{work}, time", ours.seconds, peer.seconds, "s", "1.3", is_quick, _cpu(ours, peer))
    return _report(f"{work}, memory", ours.mib, peer.mib, "MiB", "3", not ours.mib > 3 * peer.mib) and quick


def varied(folder: Path, rows: int = 1_000_000) -> bool:
    """Few cells of a column are alike, so few can share one string."""
    ours, peer = _csv_costs(folder, schedules.varied_members(rows))
    is_small = not ours.mib > 2.5 * peer.mib
    return _report(f"{rows:,} varied rows", ours.mib, peer.mib, "MiB", "2.5", is_small, _cpu(ours, peer))


def stray(folder: Path) -> bool:
    """Every output is written, under a cap of 2 GB."""
    table, book = schedules.frame_model(schedules.CASES).head(3), openpyxl.Workbook()
    for row in (table.columns, *table.itertuples(index=False)):
        book.active.append(list(row))
    book.save(folder / "tidy.xlsx")
    book.active["XFD3000"] = "x"
    book.save(folder / "stray.xlsx")
    names = ("stray", "tidy")
    ours, peer = (_cost("-m", "sendan", "check", folder / f"{n}.xlsx", "--out", folder / n, cap=_CAP) for n in names)
    assert (folder / "stray" / "results.csv").read_bytes() == (folder / "tidy" / "results.csv").read_bytes()
    return _report("a stray cell at XFD3000", ours.mib, peer.mib, "MiB", "300 MiB", not ours.mib >= 300)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        size = [int(rows) for rows in sys.argv[1:2]]
        met = [million(Path(scratch), *size), varied(Path(scratch), *size), stray(Path(scratch))]
    sys.exit(0 if all(met) else 1)
