"""A dimension's line, with its name and value."""

from sendan.reports.graphics.svg import path, text
from sendan.reports.number_text import figure


def across(left: float, right: float, y: float, name: str, value: float, below: bool = False) -> str:
    line = path("dim", f"M{left:.1f} {y - 4:.1f}v8m0-4H{right:.1f}m0-4v8")
    return line + text((left + right) / 2, y + 13 if below else y - 4, f"{name} = {figure(value)}")


def down(x: float, top: float, bottom: float, name: str, value: float, right: bool = False) -> str:
    line = path("dim", f"M{x - 4:.1f} {top:.1f}h8m-4 0V{bottom:.1f}m-4 0h8")
    return line + text(x + 14 if right else x - 6, (top + bottom) / 2, f"{name} = {figure(value)}", turned=True)
