"""The code and commands in the README and docs. Run this file to rewrite the table of methods."""

import re

import pytest
from support import ROOT, example

from fmcga import EARLY_BUILD, FINAL_BUILD
from fmcga._cli.main import main
from fmcga.methods.options import CHECKS
from fmcga.methods.table import METHODS, TWO_TERM
from fmcga.study.papers import andrei

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TABLE = re.compile(r"(?<=<!-- table -->\n).*(?=<!-- end of table -->)", re.DOTALL)
COMMAND = re.compile(r"(?:^|`)fmcga ([^`\n#]+)", re.MULTILINE)
COMMANDS = sorted(
    {words.strip() for page in PAGES for words in COMMAND.findall(page.read_text("utf-8"))}
)


def table_of_methods():
    builds = {EARLY_BUILD: "EARLY_BUILD", FINAL_BUILD: "FINAL_BUILD", 1 / 3: "1/3"}
    lines = ["| Key | Authors | Year | beta, or the direction | Own defaults |", "|---" * 5 + "|"]
    for m in METHODS.values():
        own = {k: v for k, v in m.defaults.items() if v is not None and v != TWO_TERM.get(k)}
        defaults = ", ".join(f"{k}={builds.get(v, repr(v))}" for k, v in own.items())
        lines.append(f"| `{m.key}` | {m.authors} | {m.year} | {m.formula} | {defaults} |")
    return "\n".join(lines) + "\n"


def test_the_table_of_methods_is_current():
    assert TABLE.search((ROOT / "docs/methods.md").read_text("utf-8"))[0] == table_of_methods()


def test_every_option_is_documented():
    text = "".join(page.read_text("utf-8") for page in PAGES)
    assert [name for name in CHECKS if not re.search(rf"`{name}`|\b{name}=", text)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_code_runs_and_links_lead_somewhere(page):
    text = page.read_text("utf-8")
    exec("".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL)), {})
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


@pytest.mark.parametrize("words", COMMANDS)
def test_command(words, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(andrei, "SIZES", (4,))  # the real sizes take half a minute
    assert main(words.split()) == 0
    assert capsys.readouterr().out


def test_logistic_example(capsys):
    example("logistic").main()
    out = capsys.readouterr().out
    assert "agree with" in out and "successfully" in out
    assert float(out.split()[-1]) > 0.9  # the true weights err on 2 ln 2/(10 sqrt(2 pi)) = 6%


def test_denoise_example(capsys):
    example("denoise").main()
    out = capsys.readouterr().out
    before, after = map(float, re.findall(r"([\d.]+) (?:before|after)", out))
    assert "successfully" in out and after < before / 4


if __name__ == "__main__":
    methods = ROOT / "docs/methods.md"
    methods.write_text(TABLE.sub(table_of_methods(), methods.read_text("utf-8")), "utf-8")
