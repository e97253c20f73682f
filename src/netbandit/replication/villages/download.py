"""Downloads the village data. Nothing gets its final name before it has been verified."""

import hashlib
import time
from collections.abc import Sequence
from contextlib import suppress
from email.utils import parsedate_to_datetime
from pathlib import Path

import requests

from netbandit.basics.files import atomic, write_text
from netbandit.errors import InputError
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.villages.files import CHECKSUMS, file_name, read_villages

# Dataverse is reported to refuse the default User-Agent of HTTP libraries.
_HEADERS = {"User-Agent": "Mozilla/5.0 (compatible; netbandit)"}
_SECONDS_TO_ANSWER = 20
_SECONDS_IN_ALL = 600
_LARGEST_BYTES = 200_000_000  # the archive has 16 MB
_PAUSES = (0.5, 2.0)  # before the second and third attempt, unless the server names its own
_LONGEST_PAUSE = 60.0
_PASSING_STATUSES = (408, 429, 500, 502, 503, 504)


class _Passing(Exception):
    """A failure that may be gone at the next attempt."""

    def __init__(self, cause: str, pause: float | None = None) -> None:
        super().__init__(cause)
        self.pause = pause


def try_download(folder: str, archives: list[str], files: list[str], output: Output) -> None:
    """Writes why each address failed. That is no error: the run goes on without the villages."""
    failures = download_villages(Path(folder), archives, files)
    write_text(output, "".join(f"{failure}\n" for failure in failures))


def download_villages(
    folder: Path, archive_urls: Sequence[str], file_urls: Sequence[str]
) -> list[str]:
    """Try each address in turn. Returns why each failed, or nothing once one has worked."""
    staging, failures = folder / ".download", []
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
    archive = staging / "datav4.0.zip"
    _save(archive, _get(url, archive.name))
    try:
        read_villages(archive)  # the members' checksums hold however the zip was packed
    except InputError:
        archive.unlink()
        raise
    return archive


def _fetch_files(url: str, staging: Path) -> Path:
    """Files that an earlier attempt finished are kept."""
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
    pauses = list(_PAUSES)
    while True:
        try:
            return _get_once(url)
        except _Passing as failure:
            if not pauses:
                raise InputError(f"{name} did not arrive ({failure}, three times)") from None
            usual = pauses.pop(0)
            time.sleep(usual if failure.pause is None else failure.pause)
        except InputError as error:
            raise InputError(f"{name} did not arrive ({error})") from None


def _get_once(url: str) -> bytes:
    deadline, content = time.monotonic() + _SECONDS_IN_ALL, bytearray()
    try:
        with requests.get(url, headers=_HEADERS, timeout=_SECONDS_TO_ANSWER, stream=True) as answer:
            _require_success(answer)
            for piece in answer.iter_content(2**14):
                content += piece
                if len(content) > _LARGEST_BYTES or time.monotonic() > deadline:
                    raise InputError("the answer does not end")
    except (requests.ConnectionError, requests.exceptions.ChunkedEncodingError) as error:
        raise _Passing(type(error).__name__) from None
    except requests.Timeout:
        raise _Passing("no answer in time") from None
    except requests.RequestException as error:
        raise InputError(type(error).__name__) from None
    if content.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(b"<"):
        raise InputError("the server sent an HTML page instead: open the address in a browser")
    return bytes(content)


def _require_success(answer: requests.Response) -> None:
    status = answer.status_code
    if status in _PASSING_STATUSES:
        pause = _asked_pause(answer.headers.get("Retry-After", ""))
        if pause and pause > _LONGEST_PAUSE:
            raise InputError(f"{status}: the server asks to wait {pause:,.0f} s; run again then")
        raise _Passing(str(status), pause)
    if status != 200:
        raise InputError(str(status))


def _asked_pause(retry_after: str) -> float | None:
    """The header holds seconds or a date."""
    if retry_after.strip().isdecimal():
        return float(retry_after)
    with suppress(ValueError):
        return max(0.0, parsedate_to_datetime(retry_after).timestamp() - time.time())
    return None


if __name__ == "__main__":
    run_step(try_download)
