"""The quick preset from a read-only installed package: its outputs, report and reruns."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import zipfile

import pandas as pd
import pytest
import yaml
from playwright.sync_api import sync_playwright

from netbandit import simulate
from netbandit.basics.imports import package_files_behind
from netbandit.basics.locations import PACKAGE
from tests.support import REPOSITORY, code_blocks, example, unavailable
from tests.workflow.harness import SUMMARY, Folder, copy_checkout, modification_times
from tests.workflow.tracing import TRACER, planned_jobs, traced_jobs

pytestmark = pytest.mark.slow

MARKUP = "<script>document.title='run'</script> & $\\frac{$ 50% T^{2}"
# The other wrong models take the same steps as these, and are a sixth of the preset's work.
WRONG = {"missing": {"missing_links": 0.1}, "season": {"movement": "season"}}


def call(*command, **keywords):
    subprocess.run(list(map(str, command)), check=True, **keywords)


def install(root, requirement):
    """A new environment, with a space in its path, that borrows the libraries of this one."""
    environment = root / "my env"
    call(sys.executable, "-m", "venv", "--without-pip", environment)
    (packages,) = environment.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    call(
        environment / "bin/python",
        "-m",
        "pip",
        "install",
        "--quiet",
        "--no-index",
        "--no-deps",
        "--no-build-isolation",
        "--ignore-installed",
        "--disable-pip-version-check",
        requirement,
    )
    call("chmod", "-R", "a-w", packages)
    return environment


@pytest.fixture(scope="module")
def quick(tmp_path_factory, villages):
    root = tmp_path_factory.mktemp("wheel")
    source = copy_checkout(root / "source")
    call(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", root, source)
    shutil.rmtree(source)
    environment = install(root, *root.glob("*.whl"))
    (root / "shared").symlink_to(villages.parent)
    folder = Folder(root / "empty folder")
    (folder.path / "small.yaml").unlink()
    before = modification_times(environment)
    (root / "sitecustomize.py").write_text(TRACER)
    folder.environment["PYTHONPATH"], folder.installed = str(root), environment
    folder.again = [
        environment / "bin/netbandit",
        "replicate",
        "--cores",
        "2",
        "--config",
        "preset=quick",
        "villages={download: false}",
        "experiments=" + json.dumps({"signal": {"title": MARKUP}}),
        "studies=" + json.dumps({"wrong": {"vary": {"point": WRONG}}}),
    ]
    folder.first = folder.execute(folder.again)
    folder.jobs = traced_jobs(folder.path)
    # Root ignores permissions, so also look.
    assert modification_times(environment) == before
    yield folder
    call("chmod", "-R", "u+w", environment)


def test_the_quick_preset_writes_every_output_apart_from_the_full_ones(quick):
    figures = ["fig1_main", "fig2_size", "fig3_villages", "fig4_signal", "fig5_sparsity"]
    stems = [f"{setting}/{name}" for setting in ("original", "final", "stated") for name in figures]
    stems += [
        "tuned/fig1_main",
        "scaling",
        "settings_steps",
        "constants",
        "lower_bounds",
        "beyond",
        "rates",
        "signal_strength",
    ]
    expected = {f"paper_figs/quick/{stem}.{kind}" for stem in stems for kind in ("pdf", "png")}
    expected |= {"paper_figs/quick/table1.tex", "paper_figs/quick/table2.tex"}
    expected |= {f"results/quick/{name}.csv" for name in ("summary", "table2", "claims")}
    assert expected <= quick.first.written
    assert all(file.split("/")[1] == "quick" for file in quick.first.written)
    claims = pd.read_csv(quick.path / "results/quick/claims.csv")
    assert len(claims) == 18 * 4 + 1 and set(claims.scale) == {"reduced"}
    assert claims.query("claim == 18").setting.tolist() == ["theory"]
    check = pd.read_csv(quick.path / "results/quick/studies/solver_check.csv")
    assert list(check.reference) == ["Gurobi", "cvxpy"] and check.mean_gap.max() < 0.05
    text = quick.first.text
    assert text.index("tables and figures are ready") < text.index("Writing the report")
    assert not quick.execute(quick.again).written


def test_the_files_that_a_job_is_known_by_are_all_that_it_imported(quick):
    assert len(quick.jobs) > 100
    for name, (command, imported) in quick.jobs.items():
        step = re.search(r"-m (\S+)", command)[1]
        folder = (quick.path / command.split()[-1]).parent  # of the last output
        cases = [file.read_text() for file in folder.glob("cases.json")]
        addresses = ["netbandit", step, *re.findall(r"(netbandit[\w.]+):\w+", "".join(cases))]
        known = {file for address in addresses for file in package_files_behind(address)}
        assert {PACKAGE / file for file in imported if "__init__" not in file} <= known, name


def modules_to_edit():
    """One of each kind. MUTATE_ALL=1 takes every module, at some seconds each."""
    if os.environ.get("MUTATE_ALL"):
        return [file.relative_to(PACKAGE).as_posix() for file in sorted(PACKAGE.rglob("*.py"))]
    return [
        "replication/villages/files.py",
        "replication/figures/style.py",
        "policies/netc.py",
        "worlds/linear.py",
        "replication/conditions.py",
    ]


@pytest.mark.parametrize("module", modules_to_edit())
def test_an_edit_plans_every_job_that_imported_the_module(quick, module):
    importers = {name for name, (_, imported) in quick.jobs.items() if module in imported}
    if not importers and os.environ.get("MUTATE_ALL"):
        pytest.skip("no job of the default run imports it")
    (file,) = quick.installed.glob(f"lib/*/site-packages/netbandit/{module}")
    text, before = file.read_bytes(), file.stat()
    file.chmod(0o644)
    try:
        file.write_bytes(text + b"# An edit.\n")
        os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))  # so that no date tells
        planned = planned_jobs(quick.execute([*quick.again, "-n", "-p"]).text)
    finally:
        file.write_bytes(text)
        os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert importers and importers <= planned
    simulated = {tuple(name.split("/")[4:6]) for name in planned if "/runs/" in name}
    if module == "replication/villages/files.py":
        assert {experiment for experiment, _ in simulated} == {"villages", "beyond_villages"}
    if module == "policies/netc.py":
        assert {policy for _, policy in simulated} == {"netc"}
    if module == "replication/figures/style.py":
        assert not simulated and not any("studies/rates_nse/" in name for name in planned)


def test_force_redraws_a_figure_and_a_hand_edited_table_blocks_nothing(quick):
    table = quick.path / "paper_figs/quick/table2.tex"
    table.write_text("% mine")
    written = quick.execute([*quick.again, "--force", "fig1"]).written
    assert len(written) == 16 and all("fig1_main" in file for file in written)
    assert table.read_text() == "% mine"


def test_a_newcomer_in_an_empty_folder_plays_the_league_alone(quick, tmp_path):
    folder = Folder(tmp_path)
    (tmp_path / "mine.py").write_text("import helper\n" + example("mine.py"))
    (tmp_path / "helper.py").touch()
    cases = yaml.safe_load((REPOSITORY / "config/config.yaml").read_bytes())["league"]["cases"]
    kept = {"short": {"runs": 4, "title": "=1+1"}, "budget": {"runs": 2, "point": {"horizon": 200}}}
    folder.configure(
        league={"policies": ["etc-ridge", "uniform"], "cases": dict.fromkeys(cases) | kept}
    )
    printed = code_blocks("docs/your-policy.md", "sh", "## 2.")[0]
    program, *words = shlex.split(printed.replace("pooled.py:Pooled", "mine.py:Mine"))
    command = [quick.installed / "bin" / program, *words, "--configfile", "small.yaml"]
    first = folder.execute(command)
    assert {"results/league.csv", "paper_figs/league.pdf"} <= first.written
    assert "cannot play it" in first.text and re.search(r"wins \d, .* of 1 case", first.text)
    table = pd.read_csv(tmp_path / "results/league.csv", index_col=["case", "policy"])
    direct = simulate(f"{tmp_path}/mine.py:Mine", runs=4, horizon=500, signal=0.5, seed=1729)
    own = table.loc["short", "mine.py:Mine"]
    assert own.share_of_random_play == pytest.approx(
        direct.mean_regret / direct.mean_uniform_regret
    )
    assert own.lower < own.share_of_random_play < own.upper < 1 and own.seconds_per_run > 0
    assert (own.scale, own.title, own.options) == ("reduced", "'=1+1", '{"rounds": 100}')
    alone = folder.execute([*command, "--cases", "short", "--against", "uniform"])
    table = pd.read_csv(tmp_path / "results/league.csv", index_col="policy")
    assert list(table.index) == ["uniform", "mine.py:Mine"] and not alone.simulated
    (tmp_path / "helper.py").write_text("# An edit.")
    shutil.rmtree(tmp_path / ".snakemake")
    assert folder.execute(command).simulated == {"mine_py_Mine"}


def test_snakemakes_own_report_has_the_captions(quick):
    quick.execute([*quick.again, "--report", "report.zip"])
    with zipfile.ZipFile(quick.path / "report.zip") as archive:
        page = archive.read("report/report.html").decode()
        assert any(name.endswith("fig1_main.png") for name in archive.namelist())
    assert "Figure 1: cumulative regret of the four" in page


@pytest.mark.parametrize("width", [1280, 375])
def test_the_report_works_offline_in_a_browser(quick, tmp_path, width):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        unavailable("chromium is not on the PATH")
    alone = shutil.copy(quick.path / "results/quick/report.html", tmp_path / "report.html")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium, args=["--host-resolver-rules=MAP * ~NOTFOUND"]
        )
        page = browser.new_page(viewport={"width": width, "height": 800}, offline=True)
        requests = []
        page.on("request", lambda request: requests.append(request.url))
        page.goto(alone.as_uri())
        assert [url for url in requests if not url.startswith("data:")] == [alone.as_uri()]
        assert page.title().startswith("REDUCED SCALE")
        headings = page.locator("h2").all_inner_texts()
        assert headings[0] == "Summary" and headings[-2:] == ["Limits", "Provenance"]
        claims = pd.read_csv(quick.path / "results/quick/claims.csv")
        assert not page.locator(".finding").count()  # a reduced run draws no conclusion
        assert page.locator(".verdicts td .verdict").all_text_contents() == list(
            claims.sort_values("setting", key=lambda s: s == "tuned", kind="stable").verdict
        )
        main_idea = claims.query("claim == 16 and setting == 'tuned'").verdict.item()
        assert page.locator(".verdicts th .verdict").inner_text() == main_idea  # without unfolding
        widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
        assert len(widths) == 26 and min(widths) > 1000
        assert MARKUP in page.locator("h3").all_inner_texts()
        assert len(page.inner_text("body").split()) < 2600  # a full run adds the reasons
        page.click("a[href='#claim-9']")
        runs = pd.read_parquet(quick.path / "results/quick/experiments/signal.parquet")
        regret = runs.query("setting == 'stated' and policy == 'nse' and value == 0.5").regret
        assert f"NSE {regret.mean():,.0f}" in page.inner_text("#claim-9")
        page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        overflows = (
            "[...document.querySelectorAll('.scroll')].map(t => t.scrollWidth - t.clientWidth)"
        )
        assert not any(page.evaluate(overflows))
        prose = " ".join(page.locator("section:not(#provenance)").all_inner_texts())
        assert not re.findall(r"(?<![/\w])(?:original|stated|[a-z]+_[a-z_]+)\b(?!/)", prose)


def test_it_installs_from_a_git_address(tmp_path):
    source = copy_checkout(tmp_path / "source")
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@localhost"]
    for arguments in (["init", "--quiet"], ["add", "."], ["commit", "--quiet", "-m", "All"]):
        call(*git, *arguments, cwd=source, env=os.environ | {"GIT_CONFIG_GLOBAL": os.devnull})
    environment = install(tmp_path, f"git+{source.as_uri()}")
    shutil.rmtree(source)
    folder = Folder(tmp_path / "elsewhere")
    folder.configure(experiments={"sweep": {"policies": ["uniform"]}})
    summary = SUMMARY.replace("results", "results/quick")
    command = [environment / "bin/netbandit", "replicate", summary, "--cores", "2"]
    outcome = folder.execute([*command, "--configfile", "small.yaml", "--config", "preset=quick"])
    call("chmod", "-R", "u+w", environment)
    assert summary in outcome.written
