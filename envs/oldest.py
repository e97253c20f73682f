"""Prints the oldest versions that pyproject.toml allows, as a requirements file."""

import re
import tomllib
from pathlib import Path

if __name__ == "__main__":
    project = tomllib.loads(Path(__file__).parents[1].joinpath("pyproject.toml").read_text())
    for requirement in project["project"]["dependencies"]:
        print(re.sub(r">=([^,]+).*", r"==\1", requirement))
