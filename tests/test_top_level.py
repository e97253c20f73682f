import re

import netbandit
from netbandit.basics.locations import PACKAGE
from netbandit.basics.public_names import HOME_OF


def test_dir_and_type_checkers_see_every_public_name():
    stub = re.findall(r"from (\S+) import (\w+) as", (PACKAGE / "__init__.pyi").read_text())
    assert {name: home for home, name in stub} == HOME_OF
    assert all(name in dir(netbandit) and getattr(netbandit, name) for name in HOME_OF)
