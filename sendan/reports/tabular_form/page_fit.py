"""Keeping a table whole on its printed page."""

import math

#: A table is printed no smaller than this. One that would need to be takes another page.
SMALLEST_SCALE = 0.8


def scale_to_fit(height: float, room: float) -> float:
    """The largest scale, up to 1, at which a table takes the fewest pages that it can. ``room`` is one page's."""
    pages = max(math.ceil(height * SMALLEST_SCALE / room), 1)
    return max(min(math.floor(100 * pages * room / height) / 100, 1), SMALLEST_SCALE)
