"""Text to tree. Python's ``ast`` reads the text, a whitelist admits the nodes, and nothing is ever executed."""

import ast
import math
import warnings
from functools import lru_cache

from sendan.errors import SendanError
from sendan.fields import SHAPES
from sendan.language import brief, did_you_mean, say
from sendan.rules.expressions.functions import FUNCTIONS
from sendan.rules.expressions.tree import Node
from sendan.units.registry import UNIT_NAMES, Unit, unit

MAX_LENGTH = 1000
MAX_DEPTH = 30

_ARITHMETIC = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**"}
_COMPARISONS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="}
_OF_A_NAME = ("given", "base", "column")


@lru_cache(maxsize=1 << 12)
def parse(text: str) -> Node:
    if len(text) > MAX_LENGTH:
        raise SendanError(say("rules.too_long", limit=MAX_LENGTH))
    source = " ".join(text.split())
    if "#" in source:
        raise SendanError(say("rules.not_allowed", text=brief(source[source.index("#") :])))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            tree = ast.parse(source, mode="eval")
    except (RecursionError, MemoryError):
        raise SendanError(say("rules.too_deep", limit=MAX_DEPTH)) from None
    except (SyntaxError, ValueError):
        raise SendanError(say("rules.syntax", text=brief(source if source.isprintable() else ascii(source)))) from None
    return _Reader(source).read(tree.body, 1)


class _Reader:
    def __init__(self, source: str) -> None:
        self.source = source.encode()

    def text(self, node: ast.expr) -> str:
        return self.source[node.col_offset : node.end_col_offset].decode()

    def read(self, node: ast.expr, depth: int) -> Node:
        if depth > MAX_DEPTH:
            raise SendanError(say("rules.too_deep", limit=MAX_DEPTH))

        def each(*children: ast.expr) -> tuple[Node, ...]:
            return tuple(self.read(child, depth + 1) for child in children)

        match node:
            case ast.Constant(value=int(value) | float(value)) if not isinstance(value, bool) and abs(value) < 1e100:
                return Node("number", value=float(value), typed=self.text(node) if type(value) is float else str(value))
            case ast.Name(id="pi"):
                return Node("number", value=math.pi, typed="π")
            case ast.Name(id=name) if name in UNIT_NAMES:
                return Node("unit", value=unit(name).factor, unit=unit(name))
            case ast.Name(id=name):
                return Node("name", name=name)
            case ast.BinOp(op=ast.BitXor()):
                raise SendanError(say("rules.caret"))
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _ARITHMETIC:
                return _fold_units(Node(_ARITHMETIC[type(op)], each(left, right)))
            case ast.UnaryOp(op=ast.USub() | ast.Not() as sign, operand=operand):
                return Node("neg" if isinstance(sign, ast.USub) else "not", each(operand))
            case ast.BoolOp(op=joint, values=values):
                return Node("and" if isinstance(joint, ast.And) else "or", each(*values))
            case ast.Compare():
                return self.comparison(node, depth)
            case ast.Call(func=ast.Name(id="given" | "base" | "column" as kind), args=[ast.Name(id=name)], keywords=[]):
                return Node(kind, name=name)
            case ast.Call(func=ast.Name(id=name), args=args, keywords=[]) if name not in _OF_A_NAME:
                _check_call(name, len(args))
                return Node("call", each(*args), name=name)
        raise SendanError(say("rules.not_allowed", text=brief(self.text(node))))

    def comparison(self, node: ast.Compare, depth: int) -> Node:
        match node:
            case ast.Compare(left=ast.Name(id="shape"), ops=[test], comparators=[shapes]):
                return self.shape(node, test, shapes)
            case ast.Compare(left=ast.Name(id=name), ops=[test], comparators=[right]) if words := _words(test, right):
                among = Node("among", (Node("column", name=name),), name=" ".join(words))
                return Node("not", (among,)) if isinstance(test, ast.NotEq | ast.NotIn) else among
            case ast.Compare(left=left, ops=ops, comparators=rest) if all(type(o) in _COMPARISONS for o in ops):
                terms = tuple(self.read(term, depth + 1) for term in (left, *rest))
                tests = tuple(Node(_COMPARISONS[type(o)], terms[i : i + 2]) for i, o in enumerate(ops))
                return tests[0] if len(tests) == 1 else Node("and", tests)
        raise SendanError(say("rules.not_allowed", text=brief(self.text(node))))

    def shape(self, whole: ast.expr, test: ast.cmpop, shapes: ast.expr) -> Node:
        names = _words(test, shapes)
        if not names or any(name not in SHAPES for name in names):
            raise SendanError(say("rules.bad_shape", text=brief(self.text(whole))))
        negated = isinstance(test, ast.NotEq | ast.NotIn)
        return Node("shape", name=" ".join(shape for shape in SHAPES if (shape in names) != negated))


def _words(test: ast.cmpop, right: ast.expr) -> list[str]:
    """The words of ``== 'a'`` or ``in ('a', 'b')``, or of their opposites. Anything else has none."""
    several = isinstance(test, ast.In | ast.NotIn)
    items = right.elts if several and isinstance(right, ast.Tuple | ast.List) else [right]
    words = [item.value for item in items if isinstance(item, ast.Constant) and isinstance(item.value, str)]
    whole = len(words) == len(items) and all(word.split() == [word] for word in words)
    return words if whole and (several or isinstance(test, ast.Eq | ast.NotEq)) else []


def _check_call(name: str, count: int) -> None:
    if name not in FUNCTIONS:
        hint = did_you_mean(name, FUNCTIONS)
        raise SendanError(say("rules.unknown_function", name=brief(name), known=", ".join(FUNCTIONS)) + hint)
    function = FUNCTIONS[name]
    wanted = 2 if function.many else len(function.takes) or 1
    if count < wanted or (count > wanted and not function.many):
        raise SendanError(say("rules.arguments", name=name, wanted=f"{wanted}{'+' * function.many}", count=count))


def _fold_units(node: Node) -> Node:
    """Make one unit of ``kgf / cm**2`` or ``kN * m``."""
    left, right = node.args
    a, b = left.unit, right.unit
    if a and node.op == "**" and right.op == "number" and right.value in (2, 3, 4) and a.text.isalpha():
        folded = Unit(f"{a.text}{right.value:g}", a.factor**right.value, a.dimension ** int(right.value))
    elif a and b and node.op in "*/" and a.text.isalpha() and b.text.isalnum():
        factor, dimension = (
            (a.factor * b.factor, a.dimension * b.dimension)
            if node.op == "*"
            else (a.factor / b.factor, a.dimension / b.dimension)
        )
        folded = Unit(a.text + node.op + b.text, factor, dimension)
    else:
        return node
    return Node("unit", value=folded.factor, unit=folded)
