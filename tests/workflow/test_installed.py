"""The quick preset from a read-only installed package, and the report that it writes."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import zipfile

import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

from tests.conftest import unavailable
from tests.workflow.harness import SUMMARY, Folder, copy_checkout, modification_times

MARKUP = "<script>document.title='run'</script> & $\\frac{$ 50%"


def call(*command, **keywords):
    subprocess.run(list(map(str, command)), check=True, **keywords)


def install(root, requirement):
    """A new environment, with a space in its path, that borrows the libraries of this one."""
    environment = root / "my env"
    call(sys.executable, "-m", "venv", "--without-pip", environment)
    (packages,) = environment.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    call(
        environment / "bin/python", "-m", "pip", "install", "--quiet", "--no-index", "--no-deps",
        "--no-build-isolation", "--ignore-installed", "--disable-pip-version-check", requirement,
    )  # fmt: skip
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
    folder.replicate = [
        environment / "bin/netbandit", "replicate", "--cores", "2", "--config", "preset=quick",
        "villages={download: false}", "experiments=" + json.dumps({"signal": {"title": MARKUP}}),
    ]  # fmt: skip
    folder.first = folder.execute(folder.replicate)
    # Root ignores permissions, so also look.
    assert modification_times(environment) == before
    yield folder
    call("chmod", "-R", "u+w", environment)


def test_the_quick_preset_writes_every_output_apart_from_the_full_ones(quick):
    figures = ["fig1_main", "fig2_size", "fig3_villages", "fig4_signal", "fig5_sparsity"]
    stems = [f"{setting}/{name}" for setting in ("original", "stated") for name in figures]
    stems += [
        "tuned/fig1_main",
        "final/fig1_main",
        "scaling",
        "settings_steps",
        "constants",
        "lower_bounds",
        "beyond",
    ]
    expected = {f"paper_figs/quick/{stem}.{kind}" for stem in stems for kind in ("pdf", "png")}
    expected |= {"paper_figs/quick/table1.tex", "paper_figs/quick/table2.tex"}
    expected |= {f"results/quick/{name}.csv" for name in ("summary", "table2", "claims")}
    assert expected <= quick.first.written
    assert all(file.split("/")[1] == "quick" for file in quick.first.written)
    claims = pd.read_csv(quick.path / "results/quick/claims.csv")
    assert len(claims) == 17 * 4 and set(claims.scale) == {"reduced"}
    assert not quick.execute(quick.replicate).written


def test_snakemakes_own_report_has_the_captions(quick):
    quick.execute([*quick.replicate, "--report", "report.zip"])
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
        assert headings[:3] == ["Verdicts", "Figures", "Tables"] and headings[-1] == "Provenance"
        claims = pd.read_csv(quick.path / "results/quick/claims.csv")
        assert not page.locator(".finding").count()  # a reduced run draws no conclusion
        in_order = claims.iloc[(claims.setting == "tuned").argsort(kind="stable")].verdict
        assert page.locator("#verdicts .verdict").all_inner_texts() == list(in_order)
        widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
        assert len(widths) == 20 and min(widths) > 1000
        assert MARKUP in page.locator("h3").all_inner_texts()
        for summary in page.locator("summary").all()[::11]:
            summary.click()
        assert page.evaluate("document.documentElement.scrollWidth") <= width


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
