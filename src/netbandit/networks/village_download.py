"""Downloads the village data. Nothing gets its final name before it has been verified."""

import logging
from collections.abc import Sequence
from http.client import HTTPException
from pathlib import Path

import pooch

from netbandit.errors import InputError
from netbandit.networks.villages import CHECKSUMS, file_name, read_villages

# Dataverse is reported to refuse the default User-Agent of HTTP libraries.
_HEADERS = {"User-Agent": "Mozilla/5.0 (compatible; netbandit)"}
_SECONDS_TO_ANSWER = 20


def download_villages(
    folder: Path, archive_urls: Sequence[str], file_urls: Sequence[str]
) -> list[str]:
    """Try each address in turn. Returns why each failed, or nothing once one has worked."""
    pooch.get_logger().setLevel(logging.WARNING)
    staging, failures = folder / ".download", []
    for url in [*archive_urls, *file_urls]:
        try:
            fetch = _fetch_archive if url in archive_urls else _fetch_files
            fetched = fetch(url, staging)
            fetched.replace(folder / fetched.name)
        except (OSError, ValueError, HTTPException) as error:
            failures.append(f"{url}: {error}")
        else:
            return []
    return failures


def _fetch_archive(url: str, staging: Path) -> Path:
    archive = staging / "datav4.0.zip"
    archive.unlink(missing_ok=True)
    _retrieve(url, archive, checksum=None)
    try:
        read_villages(archive)  # the members' checksums hold however the zip was packed
    except InputError:
        archive.unlink()
        raise
    return archive


def _fetch_files(url: str, staging: Path) -> Path:
    """Files that an earlier attempt finished are kept."""
    for number, checksum in CHECKSUMS.items():
        name = file_name(number)
        _retrieve(f"{url.rstrip('/')}/{name}", staging / "villages" / name, f"sha256:{checksum}")
    return staging / "villages"


def _retrieve(url: str, target: Path, checksum: str | None) -> None:
    downloader = pooch.HTTPDownloader(
        headers=_HEADERS, timeout=_SECONDS_TO_ANSWER, chunk_size=2**16
    )
    try:
        pooch.retrieve(url, checksum, fname=target.name, path=target.parent, downloader=downloader)
    except (OSError, ValueError, HTTPException) as error:
        status = getattr(getattr(error, "response", None), "status_code", None)
        cause = "wrong checksum" if type(error) is ValueError else type(error).__name__
        raise InputError(f"{target.name} did not arrive ({status or cause})") from None
