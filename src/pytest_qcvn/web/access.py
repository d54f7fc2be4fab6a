"""Who may ask: the page can key a transmitter, so only the browser that was given its address."""

from __future__ import annotations

import secrets
from dataclasses import dataclass

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

HOST = "127.0.0.1"
MOST_BYTES = 200_000_000  # in one request
_HEADERS = {
    "content-security-policy": "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
    "font-src 'self'; img-src 'self' data:; frame-src 'self'; form-action 'self'; base-uri 'none'; "
    "frame-ancestors 'none'",
    "referrer-policy": "same-origin",
    "x-content-type-options": "nosniff",
    "cache-control": "no-store",
}


@dataclass
class Guard:
    """The token is the first part of every path. A cookie would also go to every other port of this computer."""

    app: ASGIApp
    token: str
    port: int

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        if scope["type"] == "http":
            refusal = self._refusal(scope)
            await (PlainTextResponse(*refusal) if refusal else self.app)(scope, receive, with_headers)

    def _refusal(self, scope: Scope) -> tuple[str, int] | None:
        headers, own = Headers(scope=scope), (f"{HOST}:{self.port}", f"localhost:{self.port}")
        if headers.get("host") not in own or headers.get("origin", f"http://{own[0]}") not in (
            f"http://{o}" for o in own
        ):
            return (
                "Refused: this request is for another host, or from another site.\nTừ chối: yêu cầu từ nơi khác.",
                403,
            )
        if not secrets.compare_digest(scope["path"].partition("/")[2].partition("/")[0].encode(), self.token.encode()):
            return "Refused: open the address that `qcvn serve` printed.\nHãy mở địa chỉ mà `qcvn serve` đã in ra.", 403
        length = headers.get("content-length", "")
        if scope["method"] == "POST" and not (length.isdecimal() and int(length) <= MOST_BYTES):
            most = f"{MOST_BYTES // 10**6} MB"
            return f"Refused: send at most {most} at a time.\nTừ chối: mỗi lần chỉ gửi tối đa {most}.", 413
        return None
