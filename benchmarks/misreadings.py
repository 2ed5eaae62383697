"""How Sendan reads disguised schedules whose true ratios are known: ``python benchmarks/misreadings.py``.

Exits 1 on any wrong OK or crash. The schedules come from ``tests/disguises``.
"""

import argparse
import sys
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import pandas as pd

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from disguises import DISGUISES, FATAL, Outcome, Trial, blame, generate, run
from disguises.saving import save

BAD = (Outcome.CRASH, Outcome.WRONG_OK, Outcome.HIDDEN, Outcome.LOST, Outcome.WRONG_NG, Outcome.NEEDLESS)
Blamed = dict[Outcome, tuple[str, ...]]


def examine(seed: int, only: list[str] | None) -> tuple[Trial, Blamed] | None:
    """A seed's trial, and the disguises behind each bad outcome. None where ``only`` does not fit it."""
    schedule = generate(seed, only)
    if only and set(schedule.disguises) != set(only):
        return None
    trial = run(schedule)
    return trial, {outcome: blame(trial, outcome) for outcome in BAD if trial.shows(outcome)}


def print_shares(trials: list[Trial]) -> None:
    counts = Counter(outcome for trial in trials for outcome in trial.outcomes.values())
    print(f"{len(trials):,} schedules, {counts.total():,} members\n")
    for outcome in Outcome:
        print(f"{outcome.label:<15}{counts[outcome]:>7,}{counts[outcome] / counts.total():>8.2%}  {outcome.value}")
    harmless = [trial for trial in trials if trial.harmless]
    questioned = sum(trial.questioned for trial in harmless)
    print(f"\n{questioned:,} of the {len(harmless):,} harmless schedules drew a question of some kind.")


def print_causes(outcome: Outcome, examined: list[tuple[Trial, Blamed]]) -> None:
    seeds = defaultdict(list)
    for trial, blamed in examined:
        if outcome in blamed:
            seeds[" + ".join(sorted(blamed[outcome])) or "(no disguise)"].append(trial.seed)
    if seeds:
        print(f"\n{outcome.label}: schedules, the disguises that it takes, and some seeds")
    for cause, own in sorted(seeds.items(), key=lambda item: -len(item[1])):
        print(f"{len(own):>6}  {cause:<64} {' '.join(map(str, own[:4]))}")


def write(seed: int, only: list[str] | None, folder: Path) -> bool:
    schedule = generate(seed, only)
    folder.mkdir(parents=True, exist_ok=True)
    source, options = save(schedule.draft, folder)
    arguments = {"schedule": source, "code": schedule.draft.code, **options}
    lines = []
    for name, value in arguments.items():
        if isinstance(value, pd.DataFrame):
            value.to_pickle(folder / f"{name}.pickle")
            print(value.to_string(), end="\n\n")
            lines.append(f"{name}=pandas.read_pickle({str(folder / f'{name}.pickle')!r})")
        else:
            lines.append(f"{name}={(str(value) if isinstance(value, Path) else value)!r}")
    call = f"sendan.check({', '.join(lines)})"
    (folder / "options.txt").write_text(call + "\n", encoding="utf-8")
    trial = run(schedule)
    print(call, f"disguises: {' '.join(schedule.disguises)}", "\nThe truth", sep="\n")
    for name, ratio in schedule.truth.items():
        print(f"{name}  {'NG' if ratio > 1 else 'OK'}  {ratio:.4f}  {trial.outcomes[name].label}")
    print("\nSendan", trial.said, sep="\n")
    return any(map(trial.shows, FATAL))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=10_000, help="how many seeds to run")
    parser.add_argument("--seed", type=int, default=0, help="the first seed")
    parser.add_argument("--only", nargs="*", choices=DISGUISES, metavar="DISGUISE", help="apply these and no others")
    parser.add_argument("--write", type=Path, metavar="FOLDER", help="write that one seed's files, and print its truth")
    args = parser.parse_args()
    if args.write:
        return int(write(args.seed, args.only, args.write))
    with ProcessPoolExecutor() as pool:
        seeds = range(args.seed, args.seed + args.count)
        examined = list(filter(None, pool.map(partial(examine, only=args.only), seeds, chunksize=25)))
    if not examined:
        parser.error("those disguises fit none of these seeds")
    print_shares([trial for trial, _ in examined])
    for outcome in BAD:
        print_causes(outcome, examined)
    return int(any(outcome in blamed for _, blamed in examined for outcome in FATAL))


if __name__ == "__main__":
    sys.exit(main())
