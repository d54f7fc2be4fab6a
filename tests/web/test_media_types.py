"""The page works whatever the system's own table of media types says."""

import mimetypes

from starlette.responses import FileResponse

from pytest_qcvn.web.server import application


def test_a_script_is_not_served_as_the_plain_text_that_a_windows_registry_may_call_it(tmp_path):
    mimetypes.add_type("text/plain", ".js")
    application(tmp_path, "token", 8470)
    assert FileResponse(tmp_path / "page.js").media_type == "text/javascript"
