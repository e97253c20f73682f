"""A flag that a refusal suggests reads the file."""

import pytest

from netbandit import InputError, read_network


@pytest.mark.filterwarnings("ignore:.*left out the column")
def test_only_columns_that_share_people_are_suggested(tmp_path):
    (file := tmp_path / "a.sif").write_text("Ana\tknows\tBo\nBo\tknows\tCy\nCy\tknows\tDi\n")
    with pytest.raises(InputError, match=r"such as --columns 1,3\. "):
        read_network(file)
    assert list(read_network(file, columns="1,3").labels) == ["Ana", "Bo", "Cy", "Di"]
