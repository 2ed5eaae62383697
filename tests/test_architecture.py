"""Imports run one way, and each kind of knowledge has one home."""

import ast
from functools import cache

import pytest
from support import ROOT

PACKAGE = ROOT / "sendan"
FOUNDATION = {"arrays", "errors", "language", "progress", "remarks", "version"}
# A part imports only those before it.
ORDER = [
    "units",
    "fields",
    "datasets",
    "mechanics",
    "rules",
    "schedules",
    "checks",
    "responses",
    "reports",
    "results",
    "api",
    "app",
    "cli",
]
MAY_IMPORT = {part: set(ORDER[:i]) for i, part in enumerate(ORDER)} | {name: set() for name in sorted(FOUNDATION)}
MAY_IMPORT |= {"datasets": set(), "mechanics": set(), "schedules": {"units", "fields"}}
# So does a stage of the reader.
STAGES = (
    "figures", "options", "formats", "cell_edits", "meaning", "layout", "exports", "plan", "doubt", "table", "values",
    "author_results", "doubts", "schedule", "stated_values", "forces", "unread", "job_declarations", "sendan_results",
    "job_file", "table_selection", "reader",
)  # fmt: skip
OWNERS = {
    "jinja2": "reports",
    "markupsafe": "reports",
    "openpyxl": "reports",
    "pypdf": "reports",
    "docx": "reports",
    "python_calamine": "schedules",
    "xlrd": "schedules",
    "pint": "units",
    "platformdirs": "app",
    "starlette": "app",
    "uvicorn": "app",
    "typer": "cli",
    "rich": "cli",
}


@cache
def modules():
    return {path: ast.parse(path.read_text(encoding="utf-8")) for path in sorted(PACKAGE.rglob("*.py"))}


def part_of(path):
    return path.relative_to(PACKAGE).parts[0].removesuffix(".py")


def imports(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


@pytest.mark.parametrize("part", MAY_IMPORT)
def test_imports_run_one_way(part):
    trees = [tree for path, tree in modules().items() if part_of(path) == part]
    found = {name[1] for tree in trees for name in imports(tree) if name[0] == "sendan" and len(name) > 1}
    assert trees
    assert found - {part} <= MAY_IMPORT[part] | FOUNDATION


def test_imports_run_one_way_inside_the_reader():
    backwards = [
        (path.name, name)
        for path, tree in modules().items()
        for name in imports(tree)
        if part_of(path) == "schedules" and name[:2] == ["sendan", "schedules"]
        if STAGES.index(name[2]) > STAGES.index(path.relative_to(PACKAGE).parts[1].removesuffix(".py"))
    ]
    assert backwards == []


def test_every_part_has_its_place_in_the_order():
    assert {part_of(path) for path in modules()} - {"__init__", "__main__"} == set(MAY_IMPORT)


def test_each_library_has_one_home():
    strays = [
        (path.name, name[0])
        for path, tree in modules().items()
        for name in imports(tree)
        if OWNERS.get(name[0], part_of(path)) != part_of(path)
    ]
    assert strays == []


def test_nothing_is_executed_and_no_encoding_is_assumed():
    calls = [node for tree in modules().values() for node in ast.walk(tree) if isinstance(node, ast.Call)]
    assert not {"eval", "exec", "compile", "open"} & {call.func.id for call in calls if isinstance(call.func, ast.Name)}
    texts = [
        call for call in calls if isinstance(call.func, ast.Attribute) and call.func.attr in ("read_text", "write_text")
    ]
    assert all("encoding" in {keyword.arg for keyword in call.keywords} for call in texts)
