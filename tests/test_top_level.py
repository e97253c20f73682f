import re

import netbandit
from tests.support import REPOSITORY


def test_every_name_that_the_docs_show_is_there():
    pages = "".join(page.read_text(encoding="utf-8") for page in REPOSITORY.glob("docs/*.md"))
    shown = set(re.findall(r"\bnetbandit\.(\w+)\b(?!\.\w)", pages))
    assert len(shown) > 8 and shown <= set(dir(netbandit))
    assert all(getattr(netbandit, name) for name in netbandit.__all__)
