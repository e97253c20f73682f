"""Download the village data. Nothing gets its final name before it has been verified."""

import hashlib
import html
import re
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import requests
from urllib3 import Retry
from urllib3.exceptions import InvalidHeader, MaxRetryError

from netbandit.basics.files import atomic
from netbandit.errors import InputError
from netbandit.replication.villages.catalogue import CHECKSUMS
from netbandit.replication.villages.files import file_name, read_villages

# Dataverse is reported to refuse the default User-Agent of HTTP libraries.
_HEADERS = {"User-Agent": "Mozilla/5.0 (compatible; netbandit)"}
_SECONDS_TO_ANSWER = 20
_SECONDS_IN_ALL = 600
_LARGEST_BYTES = 200_000_000  # the archive has 16 MB
_LONGEST_PAUSE = 60  # seconds that a server may ask for
_LONGEST_MESSAGE = 300  # letters
_BUSY = (408, 429, 500, 502, 503, 504)
_BROKEN = (requests.ConnectionError, requests.Timeout, requests.exceptions.ChunkedEncodingError)


def download_villages(
    folder: Path, archive_urls: Sequence[str], file_urls: Sequence[str]
) -> list[str]:
    """Try each address in turn, and return why each failed, or nothing once one has worked."""
    staging = folder / ".download"
    failures = []
    for url in [*archive_urls, *file_urls]:
        try:
            fetch = _fetch_archive if url in archive_urls else _fetch_files
            fetched = fetch(url, staging)
            fetched.replace(folder / fetched.name)
        except (OSError, InputError) as error:
            failures.append(f"{url}: {error}")
        else:
            return []
    return failures


def _fetch_archive(url: str, staging: Path) -> Path:
    """Fetch the zip into the staging folder, and return its path once its villages are verified."""
    archive = staging / "datav4.0.zip"
    _save(archive, _get(url, archive.name))
    try:
        read_villages(archive)  # the members' checksums hold however the zip was packed
    except InputError:
        archive.unlink()
        raise
    return archive


def _fetch_files(url: str, staging: Path) -> Path:
    """Fetch the single files into the staging folder, and keep those of an earlier attempt."""
    for number, checksum in CHECKSUMS.items():
        target = staging / "villages" / file_name(number)
        if not target.is_file():
            content = _get(f"{url.rstrip('/')}/{target.name}", target.name)
            if hashlib.sha256(content).hexdigest() != checksum:
                raise InputError(f"{target.name} did not arrive (wrong checksum)")
            _save(target, content)
    return staging / "villages"


def _save(target: Path, content: bytes) -> None:
    with atomic(target) as temporary:
        temporary.write_bytes(content)


def _get(url: str, name: str) -> bytes:
    """Return the content at an address, in up to three attempts.

    The attempts are counted here, since inside Requests an answer that breaks off is not retried.
    """
    retry = Retry(total=2, backoff_factor=1)
    while True:
        pause = None
        try:
            with requests.get(
                url, headers=_HEADERS, timeout=_SECONDS_TO_ANSWER, stream=True
            ) as response:
                if response.status_code not in _BUSY:
                    return _content(response)
                cause = _refusal(response)
                with suppress(InvalidHeader):
                    pause = retry.get_retry_after(response.raw)
                if pause and pause > _LONGEST_PAUSE:
                    raise InputError(f"{cause}: the server asks to wait {pause:,.0f} s or more")
        except _BROKEN as error:
            cause = type(error).__name__
        except (requests.RequestException, InputError) as error:
            raise InputError(f"{name} did not arrive ({error})") from None
        try:
            retry = retry.increment()
        except MaxRetryError:
            raise InputError(f"{name} did not arrive ({cause}, three times)") from None
        time.sleep(retry.get_backoff_time() if pause is None else pause)


def _refusal(answer: requests.Response) -> str:
    """Return the status, with the start of what the server says, as one plain line."""
    body = next(answer.iter_content(2**14), b"").decode(errors="replace")
    text = html.unescape(re.sub(r"(?is)<(head|style|script)\b.*?(</\1>|$)|<[^>]*>", " ", body))
    words = "".join(letter if letter.isprintable() else " " for letter in text).split()
    message = " ".join(words)[:_LONGEST_MESSAGE]
    return f"{answer.status_code}: {message}" if message else str(answer.status_code)


def _content(answer: requests.Response) -> bytes:
    """Return a response's body, and refuse an error, an endless answer or a web page."""
    if answer.status_code != 200:
        raise InputError(_refusal(answer))
    deadline = time.monotonic() + _SECONDS_IN_ALL
    content = bytearray()
    for piece in answer.iter_content(2**14):
        content += piece
        if len(content) > _LARGEST_BYTES or time.monotonic() > deadline:
            raise InputError("the answer does not end")
    if content.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(b"<"):
        raise InputError("the server sent an HTML page instead: open the address in a browser")
    return bytes(content)
