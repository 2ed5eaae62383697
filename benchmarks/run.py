"""Measure each target beside its peer, in one run: ``python benchmarks/run.py [NAME ...]``.

Each line first confirms that both sides give the same answers. Times are the best of several turns, taken alternately.
"""

import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import peers
import schedules
from app import app
from large_files import million, stray, varied

import sendan
from sendan import datasets
from sendan.checks.unread import Unread
from sendan.mechanics.membrane_panel import Panel

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
import two_loop

ROWS = 100_000
SENDAN = [sys.executable, "-m", "sendan"]
# Run from a small process of its own: a child's peak memory starts from its parent's.
_PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def best(turns: int, *jobs: Callable[[], object]) -> list[float]:
    times = [[] for _ in jobs]
    for _ in range(turns):
        for job, own in zip(jobs, times, strict=True):
            start = time.perf_counter()
            job()
            own.append(time.perf_counter() - start)
    return [min(own) for own in times]


def process(*command: object, status: tuple[int, ...] = (0, 1)) -> None:
    done = subprocess.run(list(map(str, command)), capture_output=True, check=False)
    assert done.returncode in status, done.stderr.decode(errors="replace")


def peak_mib(*command: object) -> float:
    if os.name == "nt":
        return float("nan")
    size = int(subprocess.check_output([sys.executable, "-c", _PEAK, *map(str, command)]))
    return size / (1024**2 if sys.platform == "darwin" else 1024)


def report(work: str, ours: float, peer: float, limit: float | None, more: str = "") -> bool:
    """``limit`` is the most that our time may be, as a fraction of the peer's."""
    met = limit is None or ours / peer <= limit
    ratio = f"{peer / ours:.1f}x faster" if limit is None or limit < 0.2 else f"{ours / peer:.2f} of its time"
    target = (
        "" if limit is None else f"  target {f'{1 / limit:g}x' if limit < 0.2 else limit}: {'met' if met else 'MISSED'}"
    )
    print(f"{work:<28} sendan {ours * 1e3:9.2f} ms  peer {peer * 1e3:9.2f} ms  {ratio}{target}  {more}", flush=True)
    return met


def frame(folder: Path) -> bool:
    """Sendan also validates each row, and finds s_max for each NG one. The later lines have many of those."""
    met, light = True, schedules.frame_model(ROWS)
    heavy = light.assign(**{"Vd [kN]": 2.5 * light["Vd [kN]"]})
    for work, table, loop, faster in (
        ("DataFrame, ec2-2004", light, peers.ec2_loop, 10),
        ("DataFrame, ec2-2004", heavy, peers.ec2_loop, 10),
        ("DataFrame, distinct ids", schedules.distinct_members(ROWS), peers.ec2_loop, 12),
        ("DataFrame, varied sizes", schedules.varied_members(ROWS), peers.ec2_loop_with_theta, 10),
    ):
        result = sendan.check(table, code="ec2-2004").table
        _confirm_capacities(result, loop(table))
        times = best(7, lambda t=table: sendan.check(t, code="ec2-2004").table, lambda t=table, f=loop: f(t))
        met &= report(work, *times, 1 / faster, f"{(result['status'] == 'NG').mean():.1%} NG")
    return met


def _confirm_capacities(result: pd.DataFrame, theirs: list[float]) -> None:
    """The loop has no check of the chord, and counts links however far apart they are. VRd is what both work out."""
    links_count = (result["Aw_eff [mm2]"] > 0).to_numpy()
    assert links_count.mean() > 0.99
    np.testing.assert_allclose(result["VRd [kN]"][links_count], np.array(theirs)[links_count], rtol=1e-9)


def compare(folder: Path) -> bool:
    """Three codes against ``check`` under the first: each command with its default outputs, then each ``.table``."""
    table, path, codes = schedules.frame_model(20_000), folder / "members.csv", ("jsce-2007", "jsce-2017", "ec2-2004")
    table.to_csv(path, index=False)
    compared = sendan.compare(path, codes).table
    for code in codes:
        np.testing.assert_array_equal(
            compared["ratio"][compared["code"] == code], sendan.check(path, code).table["ratio"]
        )
    commands = (
        (*SENDAN, "compare", path, *(f"--code={code}" for code in codes), "--out", folder / "compared"),
        (*SENDAN, "check", path, f"--code={codes[0]}", "--out", folder / "checked"),
    )
    met = report("compare, whole process", *best(3, *(lambda c=command: process(*c) for command in commands)), 2)
    for work, source in (("compare, .table of a CSV", path), ("compare, .table of a frame", table)):
        jobs = (lambda s=source: sendan.compare(s, codes).table), (lambda s=source: sendan.check(s, codes[0]).table)
        met &= report(work, *best(7, *jobs), 2)
    return met


def workbook(folder: Path) -> bool:
    path, out = folder / "frame.xlsx", folder / "out"
    schedules.frame_model(ROWS).to_excel(path, index=False, engine="openpyxl")
    csv_only, everything = (
        (*SENDAN, "check", path, "--out", out, "--format", "csv"),
        (*SENDAN, "check", path, "--out", folder / "all"),
    )
    process(*csv_only)
    theirs = sendan.check(pd.read_excel(path, engine="openpyxl")).table
    np.testing.assert_allclose(pd.read_csv(out / "results.csv")["ratio"], theirs["ratio"], rtol=1e-12)
    reading = (sys.executable, "-c", "import pandas, sys; pandas.read_excel(sys.argv[1], engine='openpyxl')", path)
    short, full, peer = best(3, *(lambda c=command: process(*c) for command in (csv_only, everything, reading)))
    peak = peak_mib(*everything)
    met = report("xlsx to results.csv", short, peer, 0.4, f"{(theirs['status'] == 'NG').mean():.1%} NG")
    return report("xlsx to every output", full, peer, 1, f"{peak:.0f} MiB, target 1024") and met and not peak >= 1024


def remarks(folder: Path) -> bool:
    """The unread list, where each row has a remark of its own."""
    table = schedules.frame_model(ROWS)
    table.assign(Remarks=[f"seen on visit {row}" for row in range(len(table))]).to_csv(
        folder / "remarks.csv", index=False
    )
    result = sendan.check(folder / "remarks.csv")
    ours, peer = best(3, lambda: Unread(result._run, None).by_row, lambda: pd.read_csv(folder / "remarks.csv"))
    return report("100,000 unread remarks", ours, peer, 5)


def sheet(folder: Path) -> bool:
    table = schedules.frame_model(ROWS).iloc[:: schedules.CASES].reset_index(drop=True).assign(**{"Nd [kN]": 500.0})
    result = sendan.check(table)
    rows = table.rename(columns=lambda name: name.split()[0]).head(40).to_dict("records")
    np.testing.assert_allclose([peers.efficalc_sheet(row)[0] for row in rows], result.table["Vyd [kN]"][:40], rtol=1e-9)

    def theirs() -> None:
        for i, row in enumerate(rows):
            (folder / f"{i}.html").write_text(peers.efficalc_sheet(row)[1], encoding="utf-8")

    ours, peer = best(3, lambda: sendan.check(table).write(tempfile.mkdtemp(dir=folder), format="html"), theirs)
    return report("one sheet among 2,000", ours / len(table), peer / len(rows), 1 / 25)


def start(folder: Path) -> bool:
    commands = (*SENDAN, "demo", "--out", folder / "demo"), (*SENDAN, "--help"), (sys.executable, "-c", peers.IMPORTS)
    demo, help_, peer = best(7, *(lambda c=command: process(*c, status=(0,)) for command in commands))
    return all([report("sendan demo", demo, peer, 2), report("sendan --help", help_, peer, 0.4)])


def panel(folder: Path) -> bool:
    """The two loops get the states of each history that ε1 drives; Sendan also finds the limit states."""
    panels = [tuple(row) for row in datasets.load("hsu_panels").drop(columns="id").to_numpy().tolist()]
    histories = [Panel(*each).respond().history for each in panels]
    driven = [history.eps1 < 0.98 * history.eps1[-1] for history in histories]

    def theirs() -> list[list[float]]:
        return [
            [two_loop.state(p, eps1)[0] for eps1 in h.eps1[d].tolist()]
            for p, h, d in zip(panels, histories, driven, strict=True)
        ]

    for tau, history, some in zip(theirs(), histories, driven, strict=True):
        np.testing.assert_allclose(history.tau[some], tau, rtol=1e-6)
    return report(
        "nine panels, against 2 loops", *best(3, lambda: [Panel(*each).respond() for each in panels], theirs), None
    )


def growth(folder: Path) -> bool:
    """A CSV file to results.csv. Linear: a row costs at most half as much again at a million as at 100,000."""
    met = True
    for make in (schedules.frame_model, schedules.all_faulty, schedules.all_notation):
        costs = []
        for rows in (10_000, 100_000, 1_000_000):
            make(rows).to_csv(folder / "rows.csv", index=False)
            command = (*SENDAN, "check", folder / "rows.csv", "--out", folder / "rows", "--format", "csv")
            costs.append((*best(1, lambda c=command: process(*c, status=(0, 1, 2))), peak_mib(*command)))
        linear = not any(large > 15 * medium for medium, large in zip(costs[1], costs[2], strict=True))
        figures = "; ".join(f"{seconds:.1f} s, {mib:.0f} MiB" for seconds, mib in costs)
        print(f"{make.__name__:<28} 10^4, 10^5, 10^6 rows: {figures}  {'linear' if linear else 'MISSED'}", flush=True)
        met &= linear
    return met


def main() -> int:
    jobs = (frame, compare, workbook, remarks, sheet, start, panel, growth, million, varied, stray, app)
    benchmarks = {job.__name__: job for job in jobs}
    if unknown := set(sys.argv[1:]) - set(benchmarks):
        sys.exit(f"No benchmark {', '.join(unknown)}. They are: {', '.join(benchmarks)}.")
    print(f"Python {platform.python_version()}, {platform.system()} {platform.machine()}, {os.cpu_count()} cores")
    with tempfile.TemporaryDirectory() as folder:
        met = [benchmarks[name](Path(folder)) for name in sys.argv[1:] or benchmarks]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
