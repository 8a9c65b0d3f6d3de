"""The code and commands in the README and docs. Run this file to rewrite the table of methods."""

import json
import re

import pytest
from numpy.testing import assert_allclose
from support import ROOT, example

from fmcga import EARLY_BUILD, FINAL_BUILD
from fmcga._cli.main import main
from fmcga.methods.options import CHECKS
from fmcga.methods.table import METHODS, TWO_TERM
from fmcga.study import trace
from fmcga.study.papers import andrei

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TABLE = re.compile(r"(?<=<!-- table -->\n).*(?=<!-- end of table -->)", re.DOTALL)
COMMAND = re.compile(r"(?:^|`)fmcga ([^`\n#]+)", re.MULTILINE)
SNIPPET = re.compile(r"```python\n(.*?)```", re.DOTALL)
COMMANDS = sorted(
    {words.strip() for page in PAGES for words in COMMAND.findall(page.read_text("utf-8"))}
)


def write_files(folder):
    """Save each snippet that begins with the name of a file."""
    for page in PAGES:
        for snippet in SNIPPET.findall(page.read_text("utf-8")):
            if name := re.match(r"# (\w+\.py)\n", snippet):
                (folder / name[1]).write_text(snippet)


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
    for snippet in SNIPPET.findall(text):
        exec(snippet, {})  # each alone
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
    write_files(tmp_path)
    assert main(words.split()) == 0
    assert capsys.readouterr().out


def test_the_readme_shows_real_output_and_needs_no_repository(fmcga):
    text = (ROOT / "README.md").read_text("utf-8")
    shown = re.search(r"```text\n(.*?)```", text, re.DOTALL)[1]
    real = [line.split()[:3] for line in fmcga("report tridia").splitlines()]
    rows = [line.split()[:3] for line in shown.splitlines() if re.match(r"  \w", line)]
    assert len(rows) > 4 and all(row in real for row in rows)  # double precision varies
    assert not re.search(r"\]\((?!#|https:)", text)  # a package index cannot follow such a link
    paths = re.findall(r"`((?:docs|examples)/\S*)`", text)
    assert all((ROOT / path).exists() for path in paths)
    assert {f"docs/{page.name}" for page in PAGES[1:]} <= set(paths)


def test_the_answers_of_the_lesson(fmcga):
    def efe(words):
        return [row["efe"] for row in json.loads(fmcga(f"compare {words} --json"))]

    assert fmcga("trace nondia --c1 0.3").count("not downhill") == 8
    assert efe("--methods fmcga --stop report --build early") == [120, 240, 60, 60]
    assert efe("--methods fmcga --stop report --build final") == [120, 288, 39, 51]
    assert efe("nondia --stop report --methods fmcga:c1=0.001 fmcga:c1=0.03 fmcga:c1=0.3") == [
        288,
        288,
        330,
    ]
    assert efe("exp2 --stop report --methods fmcga:c1=0.001 fmcga:c1=0.03") == [60, 52]
    assert "79.06 degrees; C1 = 0.001 allows 89.94" in fmcga("trace nondia --detail --iterm 2")
    rough = "trace tridia --method opcg2 --option line_search=wolfe,c2=0.5"
    assert re.search(r"9  conjugate +1.658.*\n +10  steepest", fmcga(rough))
    assert re.search(r"F at x - z is \S+e-2\d.\n\n +10  steepest", fmcga(f"{rough} --detail"))
    assert re.search(r"10  correction .* \d\.\d+e-2\d ", fmcga(f"{rough},published=true"))
    race = "--methods fr,prp,hs,dy --problems p7"
    fr, prp, hs, dy = efe(f"{race} --option powell_restart=false")
    assert min(fr, dy) > 3 * max(prp, hs) and max(efe(race)) < 1.5 * min(efe(race))
    for arithmetic, count in ("double", 19), ("cdc170", 20):
        out = fmcga(f"trace tridia --n 20 --eps 1e-7 --arithmetic {arithmetic}")
        assert f"after {count} iterations" in out


def test_the_lesson_by_hand(tmp_path):
    write_files(tmp_path)
    bowl, paths = tmp_path / "bowl.py", {}
    for method in "fmcga", "sd":
        paths[method] = [r.x for r in trace(bowl, method, options={"history": True}).history]
    assert_allclose(paths["fmcga"], [[2.4, -0.6], [0, 0]], atol=1e-12)
    assert_allclose(paths["sd"][:2], [[2.4, -0.6], [1.44, 0.36]])
    springs = trace(tmp_path / "springs.py")
    assert (springs.nit, springs.nfev, springs.njev) == (3, 8, 4)
    assert_allclose(springs.x, [1, 2, 3])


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
