"""A long list, a page at a time."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Page:
    """``number`` counts from 1."""

    number: int
    size: int
    total: int

    @classmethod
    def nearest(cls, typed: str | None, size: int, total: int) -> "Page":
        wanted = int(typed[:12]) if typed and typed.isdecimal() else 1
        return cls(min(max(wanted, 1), cls(1, size, total).last), size, total)

    @property
    def last(self) -> int:
        return max(-(-self.total // self.size), 1)

    @property
    def part(self) -> slice:
        return slice((self.number - 1) * self.size, self.number * self.size)
