"""The application, and serving it on this computer alone."""

from __future__ import annotations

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
from pytest_qcvn.web.access import HOST, Guard
from pytest_qcvn.web.pages import bench, declaration, exports, home, measured, runs


def application(root: Path, token: str, port: int) -> Guard:
    routes = [route for screen in (home, declaration, measured, exports, bench, runs) for route in screen.ROUTES]
    static = Mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    fonts = Mount("/fonts", StaticFiles(packages=[("pytest_qcvn.report", "assets/fonts")]))
    app = Starlette(routes=[Mount(f"/{token}", routes=[static, fonts, *routes])])
    app.state.root, app.state.token = root.resolve(), token
    return Guard(app, token, port)


def serve(root: Path, port: int, *, browser: bool) -> None:
    """Until Ctrl-C. Runs that were started go on."""
    try:
        root.mkdir(parents=True, exist_ok=True)
        listener = socket.create_server((HOST, port))
    except (OSError, OverflowError) as error:
        raise InputError(
            f"cannot be served on port {port} ({error}): name another folder, or use --port=0", root
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    token, port = secrets.token_urlsafe(24), listener.getsockname()[1]
    address = f"http://{HOST}:{port}/{token}/"
    print(address, flush=True)
    print("Keep this address to yourself: whoever has it can key the transmitter. Ctrl-C ends the server.", flush=True)
    if browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    settings = uvicorn.Config(
        application(root, token, port),
        log_level="warning",
        access_log=False,
        lifespan="off",
        ws="none",
        proxy_headers=False,
        timeout_graceful_shutdown=2,
    )
    uvicorn.Server(settings).run([listener])
