import pytest

from tests.support import LABELS


@pytest.fixture
def network(tmp_path):
    path = tmp_path / "links.csv"
    links = zip(LABELS, [*LABELS[1:], LABELS[0]], strict=True)
    path.write_text("source,target\n" + "".join(f"{a},{b}\n" for a, b in links), encoding="utf-8")
    return path
