"""The disguises. Each is one function of a draft and its own random numbers, under ``@disguise``.

A disguise must be fair: a careful reviewer who sees only the file recovers the true member, or sees that something
needs asking. It calls ``need`` for what it requires, and ``draft.take`` for what no other may then touch. The topics
are the columns' keys, and these:

    force unit, length unit, stress unit    the unit of all such columns, and where it is stated
    force size      a factor between the forces as typed and the design forces
    sign            which axial force is positive
    moment sign     what the sign of a moment says, where it is not that sagging is positive
    second shear    a second shear on a load's line
    story           the storey, where an export names it
    apart           whether the forces can move to a table of their own
    factors         the safety factors
    numbers         how numbers are written as text
    head, body      the arrangement of the header's rows, and of the members' rows
    encoding, delimiter

A new kind of member is a ``Kind`` with its section in ``members``, and its columns in ``plain``.
"""

from disguises.kinds import (
    factors,
    files,
    forces,
    headers,
    layouts,
    marks,
    notations,
    prose,
    sections,
    signs,
    strays,
    units,
    unread,
)

__all__ = [
    "factors", "files", "forces", "headers", "layouts", "marks",
    "notations", "prose", "sections", "signs", "strays", "units", "unread",
]  # fmt: skip
