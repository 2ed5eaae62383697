"""How many ordinary schedules are read at the first try: ``python benchmarks/ordinary.py FOLDER``.

The folder holds the schedules and ``meant.csv``, which gives each section's inputs, with its ``file`` and ``code``.
Where it also has ``expected.csv``, the ratios come from that.
"""

import argparse
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from first_try import first_try, truths


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    tries = [first_try(folder / name, code, ratios) for name, code, ratios in truths(folder)]
    for each in tries:
        if each.fault:
            print(f"{each.name}{'  PASSES A FAILING SECTION' * each.wrong_ok}: {each.fault}")
    right, wrong_oks = sum(not each.fault for each in tries), sum(each.wrong_ok for each in tries)
    print(f"{right} of {len(tries)} right; {wrong_oks} with fewer rows failed or stopped than truly fail")


if __name__ == "__main__":
    main()
