"""The outline of an SVG path, as the moves, lines and curves that DrawingML has."""

import cmath
import math
import re

#: DrawingML's name for a command, and its points. A point is x + iy.
Segment = tuple[str, list[complex]]
_ARGUMENT_COUNTS = {"m": 2, "l": 2, "h": 1, "v": 1, "c": 6, "q": 4, "a": 7}
_CURVES = {"c": "cubicBezTo", "q": "quadBezTo"}


def numbers(text: str) -> list[float]:
    return [float(number) for number in re.findall(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?", text)]


def _arc(start: complex, end: complex, radius: float, is_large: bool, is_clockwise: bool) -> list[Segment]:
    """An arc of a circle, as Bézier curves of a quarter turn or less."""
    half = (end - start) / 2
    if not (half and radius):
        return [("lnTo", [end])]
    rise = math.sqrt(max(radius**2 / abs(half) ** 2 - 1, 0))
    centre = start + half + 1j * half * rise * (1 if is_large != is_clockwise else -1)
    turn = cmath.phase((end - centre) / (start - centre)) % math.tau - (0 if is_clockwise else math.tau)
    count = math.ceil(abs(turn) / (math.pi / 2))
    step, handle = cmath.rect(1, turn / count), 4j / 3 * math.tan(turn / count / 4)
    spokes = [(start - centre) * step**i for i in range(count)]
    return [
        ("cubicBezTo", [centre + spoke * (1 + handle), centre + spoke * step * (1 - handle), centre + spoke * step])
        for spoke in spokes
    ]


def outline(path: str) -> list[Segment] | None:
    """None if the path has a command that is not known here."""
    segments: list[Segment] = []
    here = start = 0j
    for letter, text in re.findall(r"([a-df-zA-Z])([^a-df-zA-Z]*)", path):
        command, values = letter.lower(), numbers(text)
        if command == "z":
            segments.append(("close", []))
            here = start
            continue
        count = _ARGUMENT_COUNTS.get(command)
        if not count or len(values) % count:
            return None
        for i in range(0, len(values), count):
            given, origin = values[i : i + count], here if letter.islower() else 0j
            if command == "h":
                segments.append(("lnTo", [complex(origin.real + given[0], here.imag)]))
            elif command == "v":
                segments.append(("lnTo", [complex(here.real, origin.imag + given[0])]))
            elif command == "a":
                if given[0] != given[1]:
                    return None
                segments += _arc(here, origin + complex(*given[5:]), given[0], bool(given[3]), bool(given[4]))
            else:
                points = [origin + complex(x, y) for x, y in zip(given[::2], given[1::2], strict=True)]
                is_move = command == "m" and i == 0
                segments.append(("moveTo" if is_move else _CURVES.get(command, "lnTo"), points))
                start = points[0] if is_move else start
            here = segments[-1][1][-1]
    return segments
