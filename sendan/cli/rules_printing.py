"""What ``sendan rules`` prints."""

from rich.console import Console

from sendan.checks.scoring.pack_examples import ExampleResult
from sendan.cli.terminal import print_line, print_table, show_warnings
from sendan.language import say
from sendan.remarks import Level
from sendan.reports.formulas.notation import plain
from sendan.reports.formulas.tables import end_rules, typed, with_unit
from sendan.reports.topic_text import classes_note
from sendan.rules.code import Check, Citation, Code, Remark, Step
from sendan.rules.code_differences import difference
from sendan.rules.expressions.tree import Node, own_name
from sendan.rules.loading.compose import DEFAULT_CODE
from sendan.rules.loading.pack_files import Pack, bundled_names, find, is_amendment, is_part, parts_for
from sendan.units.registry import header, reported


def _cited(citation: Citation) -> str:
    users = f", {say('pages.users')}" if citation.users else ""
    source = (
        say("rules.via", works=citation.source, via=citation.via.second_hand)[:-1] if citation.via else citation.source
    )
    return f"[{source}; {say(f'pages.evidence_{citation.evidence}')}{users}]"


def _step(step: Step, sources: bool) -> list[str]:
    lines = []
    for branch in step.branches:
        conditions = [plain(branch.when)] if branch.when else []
        conditions += [say("pages.in_scope", pack=branch.citation.pack)] if branch.gate else []
        when = f"  ({', '.join(conditions) or say('pages.otherwise')})" if conditions or len(step.branches) > 1 else ""
        passed_on = step.passes_on(branch)
        lines.append(
            f"= {plain(branch.value)}{when}" + (f"  {_cited(branch.citation)}" if sources and not passed_on else "")
        )
        if branch.value.table:
            lines += _table(step, branch.value) if sources else _points(branch.value, when)
    return lines


def _table(step: Step, tree: Node) -> list[str]:
    table = tree.table
    assert table
    titles = plain(tree.args[0]), own_name(step.name)
    units = table.x_unit.text, table.y_unit.text
    rows = [[f"{title} [{unit}]" if unit else title for title, unit in zip(titles, units, strict=True)]]
    rows += [[typed(x), typed(y)] for x, y in table.points]
    left, right = (max(map(len, column)) for column in zip(*rows, strict=True))
    return [*(f"    {x:>{left}}  {y:>{right}}" for x, y in rows), "    " + " ".join(end_rules(table))]


def _points(tree: Node, when: str) -> list[str]:
    """A line for each point and each end, in the units of the results, so that two tables compare line by line."""
    table = tree.table
    assert table
    x_unit, y_unit = reported(table.x_unit.dimension), reported(table.y_unit.dimension)
    points = [
        f"{plain(tree.args[0])} = {with_unit(x / x_unit.factor, x_unit)}: {with_unit(y / y_unit.factor, y_unit)}"
        for x, y in zip(table.xs.tolist(), table.ys.tolist(), strict=True)
    ]
    return [f"    {text}{when}" for text in (*points, *end_rules(table))]


def _check(check: Check, sources: bool) -> list[str]:
    when = f"  ({plain(check.when)})" if check.when else ""
    if check.classes:
        when += f"  {classes_note(check)}"
    return [
        f"{plain(check.demand)} <= {plain(check.capacity)}{when}" + (f"  {_cited(check.citation)}" if sources else "")
    ]


def _remark(remark: Remark) -> str:
    when = f"  ({plain(remark.when)})" if remark.when and remark.kind != Level.NOTE else ""
    return f"{say(f'pages.remark_{remark.kind}')}, {remark.citation.pack}: {remark.message}{when}"


def _lines(item: Step | Check, sources: bool = False) -> list[str]:
    return _step(item, sources) if isinstance(item, Step) else _check(item, sources)


def _title(item: Step | Check) -> str:
    name = f"base({own_name(item.name)})" if "@" in item.name else item.name
    return f"{header(name, item.dimension) if isinstance(item, Step) else name}: {item.label}"


def _kind(pack: Pack) -> str:
    return say("topics.part" if is_part(pack) else "pages.amendment" if is_amendment(pack.name) else "pages.base")


def _bases_of(part: Pack) -> str:
    return say("topics.part_goes_over", part=part.name, bases=", ".join(sorted(part.spec.over)))


def show_packs(console: Console) -> None:
    packs = sorted(map(find, bundled_names()), key=lambda pack: (is_amendment(pack.name), is_part(pack)))
    print_table(
        console,
        (say("pages.code"), say("pages.kind"), say("pages.title")),
        ((pack.name, _kind(pack), pack.title) for pack in packs),
    )
    for part in filter(is_part, packs):
        print_line(console, _bases_of(part))
    print_line(console, say("commands.list_footer", default=DEFAULT_CODE))


def show_code(console: Console, code: Code) -> None:
    for pack in code.described:
        print_line(console, f"{pack.name}: {pack.title}", "bold")
        print_line(console, pack.description)
        if pack.record:
            print_line(console, pack.record)
        if is_part(pack):
            print_line(console, _bases_of(pack))
    base, named = code.described[0], {pack.name for pack in code.described}
    if len(code.topics) > 1 and (others := [f"+{part}" for part in parts_for(base.name) if part not in named]):
        print_line(console, say("topics.base_takes", base=base.name, parts=", ".join(others)))
    show_warnings(console, map(str, code.cautions))
    console.print()
    items: list[Step | Check] = [*code.steps.values(), *code.checks]
    for item in items:
        print_line(console, _title(item), "bold")
        for text in _lines(item, sources=True):
            print_line(console, f"    {text}")
    for remark in code.remarks:
        print_line(console, _remark(remark), "yellow")


def show_difference(console: Console, a: Code, b: Code) -> None:
    found = difference(a, b)
    print_line(console, f"- {a.name}", "red")
    print_line(console, f"+ {b.name}", "green")
    console.print()
    if not found:
        print_line(console, say("commands.no_difference"))
    pairs: list[tuple[Step | Check | None, Step | Check | None]] = [*found.steps, *found.checks]
    for pair in pairs:
        print_line(console, _title(next(item for item in pair if item)), "bold")
        before, after = (_lines(item) if item else [] for item in pair)
        reordered = set(before) == set(after)
        for sign, style, own, other in (("-", "red", before, after), ("+", "green", after, before)):
            for text in (text for text in own if reordered or text not in other):
                print_line(console, f"  {sign} {text}", style)
    for sign, style, remarks in zip("-+", ("red", "green"), found.remarks, strict=True):
        for remark in remarks:
            print_line(console, f"{sign} {_remark(remark)}", style)


def show_examples(console: Console, results: list[ExampleResult]) -> None:
    for result in results:
        print_line(
            console,
            f"{'NG' if result.failures else 'OK'}  {result.pack}: {result.name}",
            "red" if result.failures else "green",
        )
        for failure in result.failures:
            print_line(console, f"      {failure}")
    failed = sum(bool(result.failures) for result in results)
    print_line(console, say("commands.examples_total", passed=len(results) - failed, failed=failed))
