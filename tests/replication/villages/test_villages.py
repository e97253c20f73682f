import shutil

import numpy as np
import pandas as pd
import pytest

from netbandit import InputError
from netbandit.posterior.hubs import HUB_LINKS
from netbandit.replication.steps.store_villages import store_villages
from netbandit.replication.steps.village_effects import draw_village_effects
from netbandit.replication.storage import read_matrices
from netbandit.replication.tables.table2 import write_table2
from netbandit.replication.villages.catalogue import CATALOGUE, CHECKSUMS
from netbandit.replication.villages.download import download_villages
from netbandit.replication.villages.files import (
    file_name,
    find_villages,
    read_villages,
)
from netbandit.simulation.make_case import shape_of
from tests.support import SHARED


@pytest.fixture
def copied(villages, tmp_path):
    folder = tmp_path / "raw" / "deep" / "down"
    folder.mkdir(parents=True)
    for file in villages.glob("*.csv"):
        shutil.copyfile(file, folder / file.name)
    return folder


def test_table_2_and_effects_come_from_the_files(villages, tmp_path):
    stored, csv, tex, drawn = (
        str(tmp_path / name) for name in ("v.npz", "t.csv", "t.tex", "x.npz")
    )
    store_villages(str(villages), stored)
    write_table2(stored, csv, tex)
    expected = [[199.3108, 191, 59.8735, 77, 356], [0.1964, 0.1770, 0.0667, 0.1040, 0.3723]]
    np.testing.assert_allclose(pd.read_csv(csv, index_col=0), expected, atol=5e-5)
    draw_village_effects(stored, 0.1, 0.001, 1, drawn)
    effects, links = read_matrices(drawn), np.loadtxt(villages / file_name(10), delimiter=",")
    assert sorted(effects) == [n for n in range(1, 77) if n not in (13, 22)]
    np.testing.assert_array_equal(effects[10].toarray() != 0, links + np.eye(len(links)))
    for number, support in read_matrices(stored).items():
        size, row_width, widest_row = shape_of(support)
        assert CATALOGUE[number][:2] == (size, row_width)
        assert widest_row <= HUB_LINKS  # as planning takes for granted


def test_a_zip_gives_the_same_villages_and_nothing_is_extracted(villages, village_zip):
    around = village_zip.parent.parent
    assert read_villages(village_zip.parent) == read_villages(villages)
    assert list(village_zip.parent.iterdir()) == [village_zip]
    assert not [*around.glob("escaped.txt"), *around.parent.glob("escaped.txt")]


def test_the_first_place_with_villages_is_taken_and_lookalikes_are_not(
    copied, lookalikes, tmp_path
):
    places = [tmp_path / "absent", lookalikes, tmp_path / "raw", SHARED]
    assert find_villages(places) == tmp_path / "raw"


def test_a_resaved_file_is_the_same_village(villages, copied):
    file = copied / file_name(3)
    text = file.read_text().replace(",", ";").replace("\n", "\r\n")
    file.unlink()
    file.with_name(file.name.upper()).write_bytes(text.encode("utf-16"))
    assert read_villages(copied) == read_villages(villages)


@pytest.mark.parametrize("fault", ["missing", "cut", "one link", "lookalike"])
def test_a_bad_village_is_named(copied, fault, request):
    file = copied / file_name(1)
    content = {"cut": file.read_bytes()[:999], "one link": file.read_bytes().replace(b"1", b"0", 1)}
    file.unlink()
    if fault == "lookalike":
        shutil.copyfile(
            request.getfixturevalue("lookalikes") / "adj_borrowmoney_HH_vilno_1.csv", file
        )
    elif fault in content:
        file.write_bytes(content[fault])
    with pytest.raises(InputError, match=r"village 1 is (missing|damaged)"):
        read_villages(copied)


def test_a_cut_zip_is_named(village_zip, tmp_path):
    (tmp_path / "datav4.0.zip").write_bytes(village_zip.read_bytes()[:5000])
    with pytest.raises(InputError, match=r"datav4\.0\.zip: is damaged"):
        find_villages([tmp_path])


def test_download_passes_over_bad_mirrors(villages, village_zip, server, tmp_path):
    content = village_zip.read_bytes()
    server.files = {"/form": b"<html>guestbook</html>", "/cut": content, "/good": content}
    server.cut = {"/cut"}
    urls = [server.url + path for path in ("/refused", "/form", "/cut", "/good")]
    failures = download_villages(tmp_path, urls[:3], [])
    assert [failure.split(": ")[0] for failure in failures] == urls[:3]
    assert find_villages([tmp_path]) is None
    assert download_villages(tmp_path, urls, []) == []
    assert read_villages(tmp_path) == read_villages(villages)


def test_a_download_of_single_files_resumes(villages, server, tmp_path):
    server.files = {f"/{file_name(n)}": (villages / file_name(n)).read_bytes() for n in CHECKSUMS}
    server.cut = {f"/{file_name(75)}"}
    (failure,) = download_villages(tmp_path, [], [server.url])
    assert file_name(75) in failure
    assert find_villages([tmp_path]) is None
    server.cut, server.requests = set(), []
    assert download_villages(tmp_path, [], [server.url]) == []
    assert len(server.requests) == 2
    assert read_villages(tmp_path) == read_villages(villages)


@pytest.fixture
def pauses(monkeypatch):
    taken = []
    monkeypatch.setattr("netbandit.replication.villages.download.time.sleep", taken.append)
    return taken


def test_a_download_is_tried_again_after_the_pause_that_the_server_asks_for(
    village_zip, server, tmp_path, pauses
):
    server.files["/data.zip"] = village_zip.read_bytes()
    server.refusals = [(429, "7"), (503, "")]
    assert download_villages(tmp_path, [f"{server.url}/data.zip"], []) == []
    assert pauses == [7, 2] and len(server.requests) == 3


@pytest.mark.parametrize(
    ("refusals", "cause", "requests"),
    [
        ([(429, "3600")], "asks to wait 3,600 s", 1),
        ([(429, "Wed, 21 Oct 2099 07:28:00 GMT")], "asks to wait", 1),
        ([(500, "")] * 9, "500, three times", 3),
        ([(404, "")], "404", 1),
        ([(400, "", b'{"message": "Sign the\nguestbook"}')], "Sign the guestbook", 1),
        ([(403, "", b"<style>p {}</style><p>No \x1b robots</p>")], "(403: No robots)", 1),
        ([], "HTML page", 1),
    ],
)
@pytest.mark.parametrize("single", [False, True])
def test_a_failed_download_names_its_cause(
    server, tmp_path, pauses, refusals, cause, requests, single
):
    page = b"\n<!DOCTYPE html><html>Please sign the guestbook</html>"
    server.files, server.refusals = {"/": page, f"/{file_name(1)}": page}, list(refusals)
    urls = [[], [server.url]] if single else [[server.url], []]
    (failure,) = download_villages(tmp_path, *urls)
    assert cause in failure and len(server.requests) == requests
