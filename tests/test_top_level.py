"""The public names: that they exist, that they are documented, and that their examples run."""

import doctest
import inspect
import re
from importlib.metadata import version

import pytest
from typer.testing import CliRunner

import netbandit
from netbandit.cli.app import app
from netbandit.field.evaluation import Evaluation
from netbandit.field.history import History
from netbandit.moments import Moments
from netbandit.policies.base import Knowledge
from netbandit.policies.batched import Batch, BatchedPolicy
from tests.support import REPOSITORY

EXPORTED = [getattr(netbandit, name) for name in netbandit.__all__]
WITH_EXAMPLES = [
    *(item for item in EXPORTED if item.__name__ not in ("InputError", "InputWarning", "Network")),
    BatchedPolicy,
    Moments,
]


def test_every_name_that_the_docs_show_is_there():
    pages = "".join(page.read_text(encoding="utf-8") for page in REPOSITORY.glob("docs/*.md"))
    shown = set(re.findall(r"\bnetbandit\.(\w+)\b(?!\.\w)", pages))
    assert len(shown) > 8 and shown <= set(dir(netbandit)) | {"__version__"}


@pytest.mark.parametrize("public", WITH_EXAMPLES)
def test_the_example_in_a_docstring_runs(public, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(public.__doc__, {}, public.__name__, None, None)
    result = doctest.DocTestRunner().run(example)
    assert result.attempted and not result.failed


@pytest.mark.parametrize(
    "public",
    [
        *filter(inspect.isfunction, EXPORTED),
        *(netbandit.Network, netbandit.Policy, netbandit.World),
        *(Batch, Moments, Knowledge, Evaluation, History),
    ],
)
def test_a_docstring_describes_every_parameter(public):
    entries = re.findall(r"^\**(\w+(?:, \w+)*)(?: : .*)?$", inspect.getdoc(public), re.MULTILINE)
    assert set(inspect.signature(public).parameters) <= set(", ".join(entries).split(", "))


def test_python_the_command_and_the_citation_give_one_version():
    citation = (REPOSITORY / "CITATION.cff").read_text(encoding="utf-8")
    assert f"\nversion: {netbandit.__version__}\n" in citation
    assert version("netbandit") == netbandit.__version__
    assert CliRunner().invoke(app, ["--version"]).stdout == f"netbandit {netbandit.__version__}\n"
