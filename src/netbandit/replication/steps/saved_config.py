"""Keeps the resolved config beside the results that it made."""

import json
from typing import Any

from netbandit.files import write_text
from netbandit.replication.storage import FORMAT_VERSION


def save_config(config: dict[str, Any], output: str) -> None:
    write_text(output, json.dumps({"format_version": FORMAT_VERSION, "config": config}, indent=1))
