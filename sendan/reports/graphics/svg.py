"""The few SVG elements that the drawings need. ``kind`` is a class of the style sheets."""

from markupsafe import Markup, escape

from sendan.reports.number_text import figure, quantity
from sendan.units.output_units import chosen_system
from sendan.units.registry import LENGTH


def path(kind: str, outline: str) -> str:
    return f'<path class="{kind}" d="{outline}"/>'


def circle(kind: str, x: float, y: float, radius: float) -> str:
    return f'<circle class="{kind}" cx="{x:.1f}" cy="{y:.1f}" r="{radius:.1f}"/>'


def rect(kind: str, x: float, y: float, width: float, height: float, corner: float = 0) -> str:
    size = f'width="{max(width, 0):.1f}" height="{max(height, 0):.1f}"'
    return f'<rect class="{kind}" x="{x:.1f}" y="{y:.1f}" {size} rx="{corner:.1f}"/>'


def text(x: float, y: float, words: str, kind: str = "", turned: bool = False) -> str:
    more = (f' class="{kind}"' if kind else "") + (f' transform="rotate(-90 {x:.1f} {y:.1f})"' if turned else "")
    return f'<text x="{x:.1f}" y="{y:.1f}"{more}>{escape(words)}</text>'


def picture(kind: str, box: str, title: str, parts: list[str]) -> Markup:
    """An ``svg`` element, or an empty string if there are no parts."""
    opening = f'<svg class="{kind}" viewBox="{box}" role="img" aria-label="{escape(title)}">'
    return Markup(f"{opening}{''.join(parts)}</svg>" if parts else "")


def length_text(value: float) -> str:
    """A dimension on a drawing. It names its unit wherever output units are chosen, and is otherwise in mm."""
    return quantity(value, LENGTH) if chosen_system() else figure(value)


def horizontal_dimension(left: float, right: float, y: float, name: str, value: float, below: bool = False) -> str:
    line = path("dim", f"M{left:.1f} {y - 4:.1f}v8m0-4H{right:.1f}m0-4v8")
    return line + text((left + right) / 2, y + 13 if below else y - 4, f"{name} = {length_text(value)}")


def vertical_dimension(x: float, top: float, bottom: float, name: str, value: float, right: bool = False) -> str:
    line = path("dim", f"M{x - 4:.1f} {top:.1f}h8m-4 0V{bottom:.1f}m-4 0h8")
    return line + text(x + 14 if right else x - 6, (top + bottom) / 2, f"{name} = {length_text(value)}", turned=True)
