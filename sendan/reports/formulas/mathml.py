"""A formula as MathML, with its symbols or with slots for a row's numbers."""

from functools import lru_cache

from markupsafe import Markup, escape

from sendan.language import say
from sendan.reports.formulas.notation import SIGNS, bracketed, is_abridged, quantity_text
from sendan.reports.number_text import DIGITS, split
from sendan.rules.code import Code
from sendan.rules.expressions.tree import Node
from sendan.units.registry import ANGLE, pretty

# How a number sits in a line: alone or first, after an operator, or where it must read as one thing.
FREE, INNER, BASE = range(3)
_SHORT, _WIDEST = 44, 70
_TRIGONOMETRY = ("sin", "cos", "tan", "cot")


def _row(*parts: str) -> str:
    return f"<mrow>{''.join(parts)}</mrow>"


def _fenced(inner: str, left: str = "(", right: str = ")") -> str:
    stretchy = "" if "<mfrac" in inner else ' stretchy="false"'
    return _row(f"<mo{stretchy}>{left}</mo>", inner, f"<mo{stretchy}>{right}</mo>")


def operator(op: str) -> str:
    return f"<mo>{escape(SIGNS[op])}</mo>"


@lru_cache(maxsize=1024)
def symbol(text: str) -> str:
    """``f'_cd`` with its prime and subscript."""
    base, _, below = text.partition("_")
    stem = " ".join(f"<mi>{escape(word)}</mi>" for word in base.rstrip("'").split()).replace(
        " ", '<mspace width=".15em"/>'
    )
    stem = _row(stem) if " " in base or not stem else stem
    if base.endswith("'"):
        stem = _row(stem, '<mo lspace="0" rspace="0" class="prime">′</mo>')
    return f'<msub>{stem}<mi mathvariant="normal">{escape(below)}</mi></msub>' if below else stem


def symbol_text(text: str) -> str:
    """A symbol where there can be no subscript."""
    return text.replace("_", "", 1)


@lru_cache(maxsize=1 << 16)
def number(value: float, digits: int = DIGITS, position: int = FREE, angle: bool = False) -> str:
    text, power = split(value, digits)
    markup = f"<mn>{text}{'°' * angle}</mn>"
    if power:
        exponent = str(power).replace("-", "−")
        markup = f'<mrow class="e"><mn>{text}</mn><mo>×</mo><msup><mn>10</mn><mn>{exponent}</mn></msup></mrow>'
    return _fenced(markup) if (value < 0 and position != FREE) or (power and position == BASE) else markup


def unit_markup(text: str) -> str:
    return f'<mtext class="unit">{escape(pretty(text))}</mtext>' if text and text != "deg" else ""


def _width(node: Node, stacked: bool) -> float:
    """Roughly, in figures, once the numbers are in."""
    if node.unit:
        return len("".join(quantity_text(node))) + 1
    if not node.args:
        return 7 if node.op in ("step", "input") else len(node.typed) or 5
    if node.op == "/" and stacked:
        return max(_width(arg, False) for arg in node.args) + 1
    return sum(_width(arg, stacked) + 1.2 for arg in node.args) + (max(len(node.name), 4) if node.op == "call" else 0)


def is_long(tree: Node) -> bool:
    """Whether a formula, with numbers in it, might overrun a sheet's column."""
    return _width(tree, True) > _WIDEST


def is_short(tree: Node) -> bool:
    """Whether a formula reads well on one line, at half the height. ``a/b·c`` and ``a/b/c`` could be misread."""
    chained = any(node.op in ("*", "/") and node.args[0].op == "/" for node in tree.walk())
    return not chained and _width(tree, False) <= _SHORT


class Typesetter:
    """With ``numbers``, each step or input becomes a slot ``{0}``, ``{1}``…, and ``slots`` says what each one holds."""

    def __init__(self, code: Code, numbers: bool = False, stacked: bool = True) -> None:
        self.code, self.numbers, self._stacked = code, numbers, stacked
        self.slots: list[tuple[Node, int]] = []

    def __call__(self, node: Node, position: int = FREE) -> str:
        match node.op:
            case "number":
                return "<mi>π</mi>" if node.typed == "π" else f"<mn>{node.typed}</mn>"
            case "unit":
                return self._quantity(node, position)
            case "step" | "input" if self.numbers:
                self.slots.append((node, position))
                return f"{{{len(self.slots) - 1}}}"
            case "step" | "input":
                text = self.code.about(node).symbol
                return _fenced(symbol(text)) if position == BASE and " " in text else symbol(text)
            case "/":
                return self._fraction(node, position)
            case "**":
                return self._power(node)
            case "call":
                return self._call(node)
            case "table":
                return _row(f"<mtext>{escape(say('rules.table'))}</mtext>", _fenced(self(node.args[0])))
            case "given" | "shape" | "among" | "not" | "and" | "or":
                return self._logic(node)
        parts = [
            self._argument(node, i, position if i == 0 and node.op != "neg" else INNER) for i in range(len(node.args))
        ]
        if node.op == "neg":
            negative = _row("<mo>−</mo>", parts[0])
            return _fenced(negative) if position == INNER else negative
        return _row(parts[0], self._times(node) if node.op == "*" else operator(node.op), parts[1])

    def _fraction(self, node: Node, position: int) -> str:
        """Only the outermost fraction is stacked: within it, small print would be hard to read."""
        if not self._stacked:
            return _row(
                self._argument(node, 0, position),
                '<mo class="dot" stretchy="false">/</mo>',
                self._argument(node, 1, BASE),
            )
        self._stacked = False
        above, below = (_row(self(arg)) for arg in node.args)
        self._stacked = True
        return f"<mfrac>{above}{below}</mfrac>"

    def _times(self, node: Node) -> str:
        return "<mo>×</mo>" if self.numbers or node.args[1].op in ("number", "unit") else '<mo class="dot">·</mo>'

    def _argument(self, parent: Node, place: int, position: int) -> str:
        child = parent.args[place]
        lone = self.numbers and child.op == "unit"  # printed with no unit, so it is one number
        return _fenced(self(child)) if bracketed(parent, place) and not lone else self(child, position)

    def _quantity(self, node: Node, position: int) -> str:
        assert node.unit
        if self.numbers or node.unit.dimension == ANGLE:
            value = node.value / self.code.shown_in(node.unit.dimension).factor
            return number(value, 7, position, node.unit.dimension == ANGLE)
        figures, unit = quantity_text(node)
        quantity = _row(f"<mn>{figures}</mn>", unit_markup(unit))
        return _fenced(quantity) if position == BASE else quantity

    def _power(self, node: Node) -> str:
        base, exponent = node.args
        if (
            exponent.op == "/"
            and [arg.op for arg in exponent.args] == ["number", "number"]
            and exponent.args[0].value == 1
        ):
            return f"<mroot>{_row(self(base))}{self(exponent.args[1])}</mroot>"
        simple = base.op in ("number", "step", "input") or (base.op == "call" and base.name in ("min", "max", "abs"))
        return f"<msup>{_row(self(base, BASE)) if simple else _fenced(self(base))}{_row(self(exponent))}</msup>"

    def _call(self, node: Node) -> str:
        if node.name in _TRIGONOMETRY and not node.args[0].args:
            return _row(f"<mi>{node.name}</mi>", '<mspace width=".17em"/>', self(node.args[0], BASE))
        args = [self(arg) for arg in node.args] + ["<mi>…</mi>"] * is_abridged(node)
        if node.name == "sqrt":
            return f"<msqrt>{args[0]}</msqrt>"
        if node.name == "cbrt":
            return f"<mroot>{_row(args[0])}<mn>3</mn></mroot>"
        if node.name == "abs":
            return _fenced(_row(args[0]), "|", "|")
        return _row(f"<mi>{node.name}</mi>", _fenced(_row("<mo>,</mo>".join(args))))

    def _logic(self, node: Node) -> str:
        def words(text: str) -> str:
            return f'<mtext class="word">{escape(text)}</mtext>'

        if node.op == "shape":
            return words(" / ".join(say(f"pages.shape_{name}") for name in node.name.split()))
        if node.op == "among":
            field = self.code.fields[node.args[0].name]
            return words(f"{field.label}: " + " / ".join(str(field.word(place.value)) for place in node.args[1:]))
        if node.is_named:
            return words(str(self.code.conditions[node.name].label))
        inner = node.args[0] if node.op == "not" else node
        if inner.op == "given":
            said = say("pages.not_given") if node.op == "not" else say("pages.given")
            return _row(symbol(self.code.fields[inner.name].symbol), words(said))
        if node.op == "not":
            return _row("<mo>¬</mo>", _fenced(self(inner)))
        joint = words(say("pages.and") if node.op == "and" else say("pages.or"))
        return _row(joint.join(self._argument(node, i, FREE) for i in range(len(node.args))))


def math(*parts: str, kind: str = "") -> Markup:
    """One unbreakable piece of a line."""
    named = f' class="{kind}"' if kind else ""
    return Markup(f"<math{named}>{''.join(parts)}</math>")
