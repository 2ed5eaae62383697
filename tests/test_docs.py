"""The examples in the README and the docs run, and their links lead somewhere."""

import re
import shlex

import pytest
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TEXTS = {page.name: page.read_text(encoding="utf-8") for page in PAGES}
BLOCKS = {name: re.findall(r"```(sh|python|toml)\n(.*?)```", text, re.S) for name, text in TEXTS.items()}


@pytest.mark.parametrize("name", [name for name, blocks in BLOCKS.items() if blocks])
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
                assert (program, status) in [("sendan", 0), ("sendan", int(args[0] in ("check", "compare")))], printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    targets = re.findall(r"\]\(([^)#]+)[^)]*\)", TEXTS[page.name])
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_ci_runs_the_readmes_test_command():
    command = re.search(r"Linux, macOS: +(.*pytest)", TEXTS["README.md"])[1]
    assert command in (ROOT / ".ci" / "run").read_text(encoding="utf-8")
