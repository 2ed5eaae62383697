"""The arrangements from which a section's stirrups are chosen."""

from collections.abc import Iterable

from sendan.checks.design.stirrup_cells import StirrupCells
from sendan.units.bar_families import Bar
from sendan.units.stirrup_notation import Arrangement


def usual_bars(cells: StirrupCells) -> list[Bar]:
    """Those of the schedule's family, and the section's own."""
    bars = {bar.size: bar for bar in (*cells.family.bars, cells.bar) if bar}
    return sorted(bars.values(), key=lambda bar: bar.area)


def lightest_first(bars: Iterable[Bar], legs: Iterable[float], spacings: Iterable[float]) -> list[Arrangement]:
    """By Aw/s. Among equals, the widest spacing comes first, and then the fewest legs."""
    counts, pitches = list(legs), list(spacings)
    every = {Arrangement(bar, count, pitch): None for bar in bars for count in counts for pitch in pitches}
    return sorted(every, key=lambda each: (round(each.area / each.spacing, 9), -each.spacing, each.legs))
