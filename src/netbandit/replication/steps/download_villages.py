"""Try to download the village data."""

from pathlib import Path

from netbandit.basics.files import write_text
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.villages.download import download_villages


def try_download(folder: str, archives: list[str], files: list[str], output: Output) -> None:
    """Write why each address failed. That is no error: the run goes on without the villages."""
    failures = download_villages(Path(folder), archives, files)
    write_text(output, "".join(f"{failure}\n" for failure in failures))


if __name__ == "__main__":
    run_step(try_download)
