"""Errors that carry their reason in both languages."""

from __future__ import annotations

import errno

from pytest_qcvn.rf.text import Text, as_text

_SYSTEM_ERRORS_VI = {
    errno.ENOENT: "không có tệp hoặc thư mục này",
    errno.EACCES: "không có quyền truy cập",
    errno.EPERM: "không được phép",
    errno.EEXIST: "tệp đã có",
    errno.EISDIR: "đây là một thư mục",
    errno.ENOTDIR: "đây không phải thư mục",
    errno.ENOSPC: "ổ đĩa đã đầy",
    errno.EROFS: "ổ đĩa chỉ cho phép đọc",
    errno.ENAMETOOLONG: "tên tệp quá dài",
    errno.EADDRINUSE: "cổng đang được dùng",
    errno.ECONNREFUSED: "kết nối bị từ chối",
    errno.ECONNRESET: "kết nối bị ngắt",
    errno.EPIPE: "kết nối bị ngắt",
    errno.ETIMEDOUT: "hết thời gian chờ",
}


class Inconclusive(Exception):
    """Something could not be validly measured. The reason says what to mend."""

    def __init__(self, reason: Text) -> None:
        super().__init__(reason.en)
        self.reason = reason


class NotApplicable(Exception):
    """The regulation exempts this equipment. The reason cites the clause."""

    def __init__(self, reason: Text) -> None:
        super().__init__(reason.en)
        self.reason = reason


class BadValue(ValueError):
    """Something that a user gave will not do. A plain string is the message of somebody's own code."""

    def __init__(self, reason: Text | str) -> None:
        self.reason = as_text(reason)
        super().__init__(self.reason.en)


def reason_of(error: BaseException) -> Text:
    """Why something failed, in both languages. The message of somebody else's code stays as it is."""
    reason = getattr(error, "reason", None)
    if isinstance(reason, Text):
        return reason
    if isinstance(error, OSError) and error.errno and error.strerror:
        return Text(error.strerror, _SYSTEM_ERRORS_VI.get(error.errno, f"lỗi hệ thống {error.errno}"))
    return as_text(str(error))
