import sys
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
from hypothesis import HealthCheck, settings
from threadpoolctl import threadpool_limits

from netbandit.basics.user_modules import user_file_of, user_modules
from netbandit.replication.villages.files import file_name
from tests.support import SHARED, unavailable

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=30,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def one_thread():
    with threadpool_limits(1):
        yield


@pytest.fixture(autouse=True)
def without_earlier_helpers(monkeypatch, tmp_path_factory):
    """Many tests write a helper of the same name, which one process could not hold."""
    monkeypatch.setattr(sys, "path", sys.path.copy())
    yield
    for name, module in user_modules().items():
        if user_file_of(module).is_relative_to(tmp_path_factory.getbasetemp()):
            del sys.modules[name]


@pytest.fixture(scope="session")
def villages():
    if not (SHARED / "villages").is_dir():
        unavailable("the village data is not in ../shared/villages")
    return SHARED / "villages"


@pytest.fixture(scope="session")
def lookalikes():
    if not (SHARED / "village-lookalikes").is_dir():
        unavailable("the archive's other files are not in ../shared/village-lookalikes")
    return SHARED / "village-lookalikes"


@pytest.fixture(scope="module")
def links(villages):
    """Of village 10."""
    return np.loadtxt(villages / file_name(10), delimiter=",")


@pytest.fixture(scope="session")
def village_zip(villages, tmp_path_factory):
    """Laid out like the real archive, with lookalikes and a member that points out of it."""
    path = tmp_path_factory.mktemp("zip") / "datav4.0.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in [*(SHARED / "village-lookalikes").glob("*.csv"), *villages.glob("*.csv")]:
            archive.write(file, f"datav4.0/Data/1. Network Data/Adjacency Matrices/{file.name}")
        archive.writestr("__MACOSX/._adj_allVillageRelationships_HH_vilno_1.csv", "metadata")
        archive.writestr("../../escaped.txt", "outside")
    return path


@pytest.fixture
def server(monkeypatch):
    """Serves `files` on loopback. Paths in `cut` stop half way; `refusals` come first."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            http.requests.append(self.path)
            if http.refusals:
                status, retry_after, *message = http.refusals.pop(0)
                self.send_response(status)
                self.send_header("Retry-After", retry_after)
                self.end_headers()
                return self.wfile.write(b"".join(message))
            body = http.files.get(self.path)
            if body is None:
                return self.send_error(403)
            self.send_response(200)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body[: len(body) // 2] if self.path in http.cut else body)

        def log_message(self, *arguments):
            pass

    http = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    http.files, http.cut, http.requests, http.refusals = {}, set(), [], []
    http.url = f"http://127.0.0.1:{http.server_port}"
    threading.Thread(target=http.serve_forever, daemon=True).start()
    yield http
    http.shutdown()
    http.server_close()
