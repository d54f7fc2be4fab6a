"""What every screen shares: the language, the templates, and a request as a plain function's argument."""

from __future__ import annotations

import re
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal
from urllib.parse import quote

import jinja2
from markupsafe import Markup
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import FormData, UploadFile
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.routing import Route

from pytest_qcvn.bench.clock import duration
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.report import svg, words
from pytest_qcvn.report.language import Language
from pytest_qcvn.rf import glossary
from pytest_qcvn.rf.errors import reason_of
from pytest_qcvn.rf.glossary import spoken, term
from pytest_qcvn.rf.plot import Plot
from pytest_qcvn.rf.text import Text, as_text, say
from pytest_qcvn.rf.units import symbol
from pytest_qcvn.web.jobs import MOST_FILES, Job, Refused, check_upload, job_named

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader(__package__), autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined
)
_MOST_FIELDS = 20_000
_FIELD = "f:"  # begins the name of each field that holds a file's value
_TOO_MANY = say("send at most {n} files at a time", "mỗi lần chỉ gửi tối đa {n} tệp", n=MOST_FILES)


@dataclass
class Screen:
    request: Request
    form: FormData

    @property
    def root(self) -> Path:
        root: Path = self.request.app.state.root
        return root

    @property
    def job(self) -> Job:
        return job_named(self.root, self.request.path_params["job"])

    @property
    def code(self) -> Literal["vi", "en"]:
        asked = self.request.query_params.get("lang") or self.request.cookies.get("qcvn-lang")
        usual = self.request.app.state.language or self.request.headers.get("accept-language", "")
        return "vi" if (asked or usual).startswith("vi") else "en"

    def url(self, *parts: object) -> str:
        return f"/{self.request.app.state.token}/" + "/".join(quote(str(part), safe="") for part in parts)

    def said(self, text: Any, vi: str = "") -> str:
        """One language of a Text, of a pair, or of the two arguments."""
        both = Text(text, vi) if vi else Text(*text) if isinstance(text, list | tuple) else as_text(text)
        return _quoted(both.in_language(self.code))

    def problem(self, reason: Text | str) -> str:
        """An input error, without the part of its path that leads to the folder of jobs."""
        message = as_text(reason).in_language(self.code)
        short = message.replace(f"{self.root}/", "").replace(f"{self.root}\\", "")
        return _quoted(short)

    def drawn(self, plot: Plot, stamp: str = "") -> Markup:
        return Markup(svg.render(plot, Language(self.code), stamp))

    def text(self, name: str) -> str:
        value = self.form.get(name) or self.request.query_params.get(name, "")
        return value if isinstance(value, str) else ""

    def values(self) -> list[tuple[str, str]]:
        pairs = self.form.multi_items()
        return [(n.removeprefix(_FIELD), v) for n, v in pairs if n.startswith(_FIELD) and isinstance(v, str)]

    def uploads(self, name: str) -> list[tuple[str, bytes]]:
        """All of them, or none."""
        files = [file for file in self.form.getlist(name) if isinstance(file, UploadFile) and file.filename]
        for file in files:
            check_upload(file.filename or "", file.size or 0)
        return [(file.filename or "", file.file.read()) for file in files]

    def render(self, template: str, **context: Any) -> str:
        shared: dict[str, Any] = {
            "t": self.said,
            "url": self.url,
            "drawn": self.drawn,
            "problem": self.problem,
            "lang": self.code,
        }
        shared |= {
            "term": term,
            "point": _point,
            "words": words,
            "glossary": glossary,
            "duration": duration,
            "symbol": symbol,
            "show": Language(self.code).value,
        }
        return _TEMPLATES.get_template(template).render({"job": None, "step": "", "notice": "", **shared, **context})

    def page(self, template: str, status: int = 200, /, **context: Any) -> Response:
        response = HTMLResponse(self.render(template, **context), status)
        if "lang" in self.request.query_params:
            response.set_cookie("qcvn-lang", self.code, max_age=10**8, httponly=True, samesite="strict")
        return response

    def go_to(self, *parts: object) -> Response:
        return RedirectResponse(self.url(*parts), 303)


def _quoted(message: str) -> str:
    """A message marks a key for the terminal, with backticks."""
    return re.sub(r"`([^`\n]+)`", r"“\1”", message)


def _point(test: str) -> Text:
    """What a test's id says of its frequency, mode and condition."""
    return spoken(test.partition("[")[2].removesuffix("]"))


def route(path: str, handler: Callable[[Screen], Response], *methods: str) -> Route:
    return Route(path, _endpoint(handler), methods=list(methods or ["GET"]))


def _endpoint(handler: Callable[[Screen], Response]) -> Callable[[Request], Awaitable[Response]]:
    async def endpoint(request: Request) -> Response:
        screen = Screen(request, FormData())
        try:
            if request.method == "POST":
                screen.form = await request.form(max_files=MOST_FILES, max_fields=_MOST_FIELDS)
            return await run_in_threadpool(handler, screen)
        except HTTPException as error:
            reason, status = (_TOO_MANY, 413) if "files" in error.detail else (as_text(error.detail), 400)
        except Refused as error:
            reason, status = error.reason, error.status
        except (InputError, OSError) as error:
            reason, status = as_text(screen.problem(reason_of(error))), 400
        finally:
            await screen.form.close()
        is_part = "x-part" in request.headers  # of a page that is on show already
        return screen.page("_refusal.html" if is_part else "refusal.html", status, reason=reason)

    return endpoint
