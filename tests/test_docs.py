"""The examples in the README and the docs run, and their links lead somewhere."""

import re
import shlex

import pytest
from support import ROOT, slow

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TEXTS = {page.name: page.read_text(encoding="utf-8") for page in PAGES}
BLOCKS = {name: re.findall(r"```(sh|python|toml)\n(.*?)```", text, re.S) for name, text in TEXTS.items()}
QUICK_PAGES = ("README.md", "python.md")


def prose(page):
    return re.sub(r"(?s)```.*?```", "", page.read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", [name if name in QUICK_PAGES else slow(name) for name in BLOCKS if BLOCKS[name]])
def test_examples(cli, tmp_path, name):
    for kind, body in BLOCKS[name]:
        if kind == "toml":
            named = re.match(r"# (\S+\.toml)\n", body)
            (tmp_path / (named[1] if named else "office.toml")).write_text(body, encoding="utf-8")
        elif kind == "python":
            exec(body, {})
        else:
            for program, *args in map(shlex.split, body.splitlines()):
                status, printed = cli(*args)
                assert (program, status) in [
                    ("sendan", 0),
                    ("sendan", int(args[0] in ("check", "design", "compare"))),
                ], printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", prose(page)):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", prose(target))
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings], name


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_only_a_tables_lines_are_long(page):
    assert [line for line in prose(page).splitlines() if len(line) > 120 and not line.startswith("|")] == []


def test_the_architecture_names_every_folder_and_no_file_that_is_gone():
    package, named = ROOT / "sendan", set(re.findall(r"`([\w./]+)`", TEXTS["architecture.md"]))
    folders = {path.parent.name for path in package.rglob("__init__.py")} - {"sendan"}
    assert folders - {part for name in named for part in name.split("/")} == set()
    paths = [name for name in named if name.endswith((".py", ".toml", "/")) and "NAME" not in name]
    assert [name for name in paths if not (ROOT / name).exists() and not any(package.rglob(name))] == []


def test_ci_runs_the_readmes_test_command():
    command = re.search(r"Linux, macOS: +(.*pytest)", TEXTS["README.md"])[1]
    assert command in (ROOT / ".ci" / "run").read_text(encoding="utf-8")
