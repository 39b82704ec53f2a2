"""Every example of the README, the manual and examples/ runs."""

import re
import runpy
import shlex
import sys
from pathlib import Path
from types import ModuleType

import pytest
from click.testing import CliRunner

import heatsheet as hs
from heatsheet.cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
# A fenced block, or an indented command.
EXAMPLE = re.compile(
    r"^```(python|console|toml)\n(.*?)^```|^    (heatsheet run [^\n]*)", re.M | re.S
)


@pytest.mark.parametrize(
    "page", [p for p in PAGES if EXAMPLE.search(p.read_text("utf-8"))], ids=lambda p: p.stem
)
def test_a_page(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    module = ModuleType("example")
    monkeypatch.setitem(sys.modules, "example", module)
    for kind, text, command in EXAMPLE.findall(page.read_text("utf-8")):
        if kind == "python":
            exec(compile(text, str(page), "exec"), vars(module))
        elif kind == "toml":
            Path("example.toml").write_text(text, encoding="utf-8")
            assert hs.load("example.toml").solve().balance.energy < 1e-6
        else:
            for line in (text or command).splitlines():
                result = CliRunner().invoke(
                    main, shlex.split(line, comments=True)[1:], catch_exceptions=False
                )
                assert result.exit_code == 0, (line, result.output)


@pytest.mark.parametrize("script", sorted((ROOT / "examples").glob("*.py")), ids=lambda p: p.stem)
def test_an_example(script, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(script), run_name="__main__")
    printed = capsys.readouterr().out
    assert re.search(r"\d", printed)
    assert "not shown to be an optimum" not in printed


def test_the_reference_is_up_to_date():
    written = {
        path.name: path.read_text("utf-8") for path in (ROOT / "docs" / "units").glob("*.md")
    }
    assert written == runpy.run_path(str(ROOT / "docs" / "generate.py"))["pages"]()


def test_links_lead_somewhere():
    links = [
        (page, link)
        for page in PAGES
        for link in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    ]
    assert [link for page, link in links if not (page.parent / link).exists()] == []
