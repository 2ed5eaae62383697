"""One item of the unread list, and the search for the members that its text names."""

import hashlib
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

import numpy as np

from sendan.arrays import Objects, Rows, groups
from sendan.language import say
from sendan.schedules.formats.grid import Grid, distinct
from sendan.schedules.table import Table
from sendan.units.spelling import narrow

_NAME = re.compile(r"[A-Za-z\d](?:[A-Za-z\d_.'/-]*[A-Za-z\d'])?")
_MOST_SEARCHED_FOR = 500
BETWEEN = " ¶ "


def first_few(texts: Iterable[str], total: int, most: int, between: str) -> str:
    more = [say("unread.more", count=total - most)] if total > most else []
    return between.join([*islice(texts, most), *more])


def row_names(table: Table, rows: Rows) -> Objects:
    """Each row's id, load case and station. This name stays the same if the row moves on its sheet."""
    ids = table.text("id")[rows]
    if len(ids) and ids[0].startswith("("):  # named after their lines
        ids = np.array([str(row) for row in rows.tolist()], dtype=object)
    for name in ("case", "station"):
        ids = ids + "/" + table.texts[name][rows] if name in table.texts else ids
    return ids


@dataclass(eq=False)
class Item:
    """``rows`` are the table's rows that it belongs to or names, and ``text_by_row`` is what it says of each.

    ``content`` gives all that it holds, where ``text`` is cut short or depends on the language.
    """

    grid: Grid
    place: str
    kind: str
    text: str
    rows: Rows = field(default_factory=lambda: np.arange(0))
    text_by_row: Objects | None = None
    content: Sequence[str] | Callable[[], Iterable[str]] = ()
    #: A column of nothing but numbers or codes.
    is_routine: bool = False

    def whole_text(self) -> Iterable[str]:
        return self.content() if callable(self.content) else self.content or [self.text]

    @cached_property
    def digest(self) -> str:
        """The fingerprint that a confirmation is stored under. Moving the item on its sheet does not change it."""
        parts = [self.kind, self.grid.sheet, *self.whole_text()]
        return hashlib.sha256("\0".join(parts).encode(errors="replace")).hexdigest()[:16]

    @property
    def where(self) -> str:
        kind = "" if self.kind in ("column", "note") else say(f"unread.kind_{self.kind.replace(' ', '_')}")
        return ", ".join(filter(None, [self.grid.sheet, self.place, kind]))

    @property
    def rank(self) -> int:
        """The item's order in the list: those that name a member, those with a number, routine columns, the rest."""
        if self.is_routine:
            return 2
        return 0 if len(self.rows) else 1 if re.search(r"\d", self.text) else 3


class Names:
    """Finds a table's members in a text."""

    def __init__(self, table: Table) -> None:
        self._table = table

    @cached_property
    def _rows(self) -> dict[str, Rows]:
        codes, ids = distinct(self._table.text("id"))
        named = ((narrow(ids[code]), rows) for code, rows in groups(codes).items())
        return {name: rows for name, rows in named if len(name) > 1 and not name.isdigit()}

    @cached_property
    def _in_running_text(self) -> list[str]:
        """Names that are not one Latin word may stand anywhere in a sentence."""
        return [name for name in self._rows if not _NAME.fullmatch(name)][:_MOST_SEARCHED_FOR]

    def rows_in(self, text: str) -> Rows:
        plain = narrow(text)
        words = {piece for word in _NAME.findall(plain) for piece in (word, *re.split("[/-]", word))}
        names = [*(words & self._rows.keys()), *(name for name in self._in_running_text if name in plain)]
        return np.unique(np.concatenate([np.arange(0), *(self._rows[name] for name in names)]))
