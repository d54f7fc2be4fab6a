"""The application, and serving it on this computer alone."""

from __future__ import annotations

import mimetypes
import secrets
import socket
import threading
import webbrowser
from pathlib import Path

import uvicorn
from starlette.applications import Starlette
from starlette.routing import Mount
from starlette.staticfiles import StaticFiles

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.rf.errors import reason_of
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.web.access import HOST, Guard
from pytest_qcvn.web.pages import bench, declaration, exports, home, measured, runs

# Python takes these from the Windows registry, where other programs change them. A browser refuses a script or a
# style sheet that comes as plain text.
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".html": "text/html", ".svg": "image/svg+xml"}
_ADVICE = Text(
    "Keep this address to yourself: whoever has it can key the transmitter.\n"
    "Ctrl-C, or closing this window, ends the server. A run that was started goes on.",
    "Hãy giữ kín địa chỉ này: ai có nó đều có thể cho máy phát sóng.\n"
    "Nhấn Ctrl-C hoặc đóng cửa sổ này để tắt máy chủ. Lần đo đã bắt đầu vẫn tiếp tục.",
)


def application(root: Path, token: str, port: int, language: str | None = None) -> Guard:
    for suffix, media_type in _MEDIA_TYPES.items():
        mimetypes.add_type(media_type, suffix)
    routes = [route for screen in (home, declaration, measured, exports, bench, runs) for route in screen.ROUTES]
    static = Mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    fonts = Mount("/fonts", StaticFiles(packages=[("pytest_qcvn.report", "assets/fonts")]))
    app = Starlette(routes=[Mount(f"/{token}", routes=[static, fonts, *routes])])
    app.state.root, app.state.token, app.state.language = root.resolve(), token, language
    return Guard(app, token, port)


def make_folder(root: Path) -> None:
    try:
        root.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        reason = say(
            "cannot be the folder of jobs ({why})",
            "không dùng được làm thư mục công việc ({why})",
            remedy=("connect its drive, or name another folder", "hãy kết nối ổ đĩa đó, hoặc chọn thư mục khác"),
            why=reason_of(error),
        )
        raise InputError(reason, root) from None


def _listen(port: int) -> socket.socket:
    try:
        listener = socket.create_server((HOST, port))
    except (OSError, OverflowError) as error:
        reason = say(
            "the page cannot be served on port {port} ({why})",
            "không mở được trang ở cổng {port} ({why})",
            remedy=("use --port=0", "hãy dùng --port=0"),
            port=str(port),
            why=reason_of(error),
        )
        raise InputError(reason) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


class Server:
    """It listens as soon as it is made, so its address may be handed out before it runs."""

    def __init__(self, root: Path, port: int, language: str | None = None) -> None:
        """Without a `language`, the page opens in the browser's."""
        make_folder(root)
        self.root, self._language = root, language
        self._listener = _listen(port)
        self._token, self._port = secrets.token_urlsafe(24), self._listener.getsockname()[1]
        self.address = f"http://{HOST}:{self._port}/{self._token}/"

    def run(self, *, browser: bool) -> None:
        """Until Ctrl-C. Runs that were started go on."""
        print(self.address, self.root.resolve(), _ADVICE.vi, _ADVICE.en, sep="\n", flush=True)
        if browser:
            threading.Thread(target=webbrowser.open, args=(self.address,), daemon=True).start()
        settings = uvicorn.Config(
            application(self.root, self._token, self._port, self._language),
            log_level="warning",
            access_log=False,
            lifespan="off",
            ws="none",
            proxy_headers=False,
            timeout_graceful_shutdown=2,
        )
        uvicorn.Server(settings).run([self._listener])
