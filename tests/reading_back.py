"""Reading a sheet as a reviewer would: its MathML back into arithmetic, with nothing of the product's."""

import math
import operator
import re
from xml.etree import ElementTree

_OPERATORS = {"×": "*", "−": "-", "=": "", "|": "", **dict.fromkeys("≤≥<>→", "")}
_COMPARISONS = {"≤": operator.le, "≥": operator.ge, "<": operator.lt, ">": operator.gt}
_BOUND = re.compile(r'<span class="bound">(.*?)</span>')
_LBF, _KGF = 4.4482216152605, 9.80665
#: Each unit that is printed, as its size in N and mm and its powers of force and of length.
UNITS = {
    **{name: (size, 1, 0) for name, size in {"N": 1, "kN": 1e3, "lbf": _LBF, "kgf": _KGF}.items()},
    "kip": (1e3 * _LBF, 1, 0),
    "tf": (1e3 * _KGF, 1, 0),
    "psi": (_LBF / 25.4**2, 1, -2),
    "GPa": (1e3, 1, -2),
    **{name: (size, 0, 1) for name, size in {"mm": 1, "cm": 10, "m": 1e3, "in": 25.4, "ft": 304.8}.items()},
    "%": (0.01, 0, 0),
}
_NAMES = {
    "min": min,
    "max": max,
    "abs": abs,
    "ln": math.log,
    "π": math.pi,
    "sin": lambda angle: math.sin(math.radians(angle)),
    "cos": lambda angle: math.cos(math.radians(angle)),
    "tan": lambda angle: math.tan(math.radians(angle)),
    "cot": lambda angle: 1 / math.tan(math.radians(angle)),
    "acos": lambda x: math.degrees(math.acos(x)),
}


def size_of(unit, force="N", length="mm"):
    """Of a printed unit such as ``kgf/cm²``, in a consistent system. Degrees and pure numbers give 1."""
    size = 1
    for sign, name, power in re.findall(r"(/?)([A-Za-z%]+)([²³⁴234]?)", unit.replace("deg", "")):
        own, forces, lengths = UNITS[name]
        times = int(power.translate(str.maketrans("²³⁴", "234")) or 1) * (-1 if sign else 1)
        size *= (own / UNITS[force][0] ** forces / UNITS[length][0] ** lengths) ** times
    return size


def in_csv_units(header, units):
    """What one of a sheet's results is in the unit of a header of results.csv, such as ``Vc [kN]``."""
    unit = header.partition("[")[2].rstrip("]")
    large = {"us": {"kN": "kip", "kN*m": "kip·ft"}, "kgf": {"kN": "tf", "kN*m": "tf·m"}}.get(units)
    if not large:
        return 1
    if unit in large:
        return size_of(large[unit]) / size_of(unit)
    return 1 / size_of(unit, *{"us": ("lbf", "in"), "kgf": ("kgf", "cm")}[units])


def arithmetic(element):
    """Only what is printed counts: an mrow adds no brackets, except round a number with its power of ten."""
    inner = [arithmetic(child) for child in element]
    match element.tag:
        case "mn":
            return element.text.replace("−", "-").rstrip("°")
        case "mi" | "mo":
            return _OPERATORS.get(element.text, element.text)
        case "mfrac":
            return f"(({inner[0]})/({inner[1]}))"
        case "msup":
            return f"{inner[0]}**({inner[1]})"
        case "msqrt":
            return f"(({''.join(inner)})**0.5)"
        case "mroot":
            return f"(({inner[0]})**(1/{inner[1]}))"
        case "mrow" if element[0].text == "|":
            return f"abs({''.join(inner)})"
        case "mrow" if element.find("mspace") is not None:
            return f"{inner[0]}({inner[2]})"
    return "".join(inner)


def worked_out(element):
    return eval(arithmetic(element), {"__builtins__": {}}, _NAMES)


def last_place(value):
    return 10 ** (math.floor(math.log10(abs(value))) - 3) if value else 1e-9


def _is_solved(piece):
    return re.search("_moment|…", arithmetic(piece))


def _pieces(markup):
    """Its substituted lines, less those of the solver, and its values."""
    pieces = [ElementTree.fromstring(piece) for piece in re.findall(r"<math.*?</math>", markup)]
    numbers = [piece for piece in pieces if "numbers" in piece.get("class", "") and not _is_solved(piece)]
    return numbers, [piece for piece in pieces if piece.get("class") in ("value", "result")]


def _held(name, raw, bounds):
    """The value after its limits. Each limit must recompute, and each comparison be true as it is printed."""
    value = raw
    for bound in bounds:
        sign = ElementTree.fromstring(re.search(r"<mo>.*?</mo>", bound)[0]).text
        numbers, (limit,) = _pieces(bound)
        limit = worked_out(limit)
        assert all(abs(worked_out(line) - limit) <= last_place(limit) for line in numbers), (name, bound)
        assert _COMPARISONS[sign](raw, limit), (name, raw, sign, limit)
        value = min(value, limit) if sign in "≤>" else max(value, limit)
    return value


def lines(page):
    """Each step's and check's name, its substituted lines, and what they come to in the sheet's units.

    Last is the value that was taken, in the units of the CSV. It must follow from the limits that are printed.
    """
    for name, body in re.findall(r'data-(?:step|check)="([^"]+)">.*?<div class="work">(.*?)<div class="source">', page):
        if "∞" in body:
            continue
        numbers, values = _pieces(_BOUND.sub("", body))
        raw = worked_out(values[0])
        taken = next((worked_out(value) for value in values if value[0].text == "→"), raw)
        assert abs(_held(name, raw, _BOUND.findall(body)) - taken) <= 0.501 * last_place(taken), name
        yield name, numbers, raw, worked_out(values[-1])
