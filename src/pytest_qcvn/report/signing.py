"""Signing a PDF, and reading its signatures, through pyHanko. Nothing here reaches the network."""

from __future__ import annotations

import contextlib
import datetime
import io
import logging
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.text import read_bytes
from pytest_qcvn.report import extras
from pytest_qcvn.rf.text import NOTHING, Text, say

_USAGES = {"digital_signature", "non_repudiation"}  # either will do

SIGNING = Text("signing", "việc ký số")
_CHECKING = Text("checking a signature", "việc kiểm tra chữ ký số")


@dataclass(frozen=True)
class Signature:
    signer: str
    when: Text  # by the signer's own clock, as a phrase
    trusted: bool
    fault: Text


@contextlib.contextmanager
def _pyhanko(purpose: Text) -> Iterator[None]:
    """Require pyHanko, and silence the traceback that it logs for each certificate that it does not trust."""
    extras.require("pyhanko", purpose)
    loggers = [logging.getLogger(name) for name in ("pyhanko", "pyhanko_certvalidator")]
    with contextlib.ExitStack() as stack, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for logger in loggers:
            stack.callback(logger.setLevel, logger.level)
            logger.setLevel(logging.CRITICAL + 1)
        yield


def load_key(path: Path, passphrase: str) -> Any:
    with _pyhanko(SIGNING):
        from pyhanko.sign.signers import SimpleSigner

        read_bytes(path)  # for a clear error
        signer = SimpleSigner.load_pkcs12(path, passphrase=passphrase.encode() or None)  # type: ignore[no-untyped-call]
    if signer is None:
        raise InputError(
            say(
                "cannot be opened",
                "không mở được",
                remedy=(
                    "check the passphrase, and that it is a PKCS#12 file with a key",
                    "hãy kiểm tra mật khẩu, và xem đây có phải tệp PKCS#12 chứa khóa không",
                ),
            ),
            path,
        )
    certificate = signer.signing_cert
    if not certificate.not_valid_before <= datetime.datetime.now(datetime.UTC) <= certificate.not_valid_after:
        raise InputError(
            say(
                "holds a certificate for {first} to {last}, not for today",
                "chứa chứng thư có hiệu lực từ {first} đến {last}, không gồm hôm nay",
                remedy=("use a current one", "hãy dùng chứng thư còn hiệu lực"),
                first=str(certificate.not_valid_before.date()),
                last=str(certificate.not_valid_after.date()),
            ),
            path,
        )
    return signer


def signer_of(key: Any) -> str:
    return _name(key.signing_cert)


def sign(content: bytes, key: Any) -> bytes:
    """Append a PAdES signature, so that the issued bytes and earlier signatures stay as they are."""
    with _pyhanko(SIGNING):
        from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
        from pyhanko.sign import PdfSignatureMetadata, fields, sign_pdf

        writer = IncrementalPdfFileWriter(io.BytesIO(content), strict=False)
        name = f"Signature{len(writer.prev.embedded_signatures) + 1}"
        metadata = PdfSignatureMetadata(name, subfilter=fields.SigSeedSubFilter.PADES)
        return bytes(sign_pdf(writer, metadata, key).getvalue())


def certificates(path: Path) -> list[Any]:
    with _pyhanko(_CHECKING):
        from pyhanko.keys import load_certs_from_pemder_data

        content = read_bytes(path)
        try:
            found = [each for each in load_certs_from_pemder_data(content) if each.subject]
        except (ValueError, TypeError):
            found = []
    if not found:
        raise InputError(
            say(
                "holds no certificate",
                "không chứa chứng thư nào",
                remedy=("name a PEM or DER file", "hãy chọn tệp PEM hoặc DER"),
            ),
            path,
        )
    return found


def signatures(content: bytes, roots: list[Any]) -> list[Signature]:
    with _pyhanko(_CHECKING):
        from pyhanko.pdf_utils.reader import PdfFileReader

        reader = PdfFileReader(io.BytesIO(content), strict=False)
        return [_validated(each, roots) for each in reader.embedded_regular_signatures]


def _validated(embedded: Any, roots: list[Any]) -> Signature:
    from pyhanko.sign.diff_analysis import ModificationLevel
    from pyhanko.sign.validation import SignatureCoverageLevel, validate_pdf_signature
    from pyhanko.sign.validation.settings import KeyUsageConstraints
    from pyhanko_certvalidator import ValidationContext

    context = ValidationContext(trust_roots=roots, allow_fetching=False)
    status = validate_pdf_signature(embedded, context, key_usage_settings=KeyUsageConstraints(key_usage=_USAGES))
    fault = NOTHING
    if not (status.intact and status.valid):
        fault = Text("it does not match the file", "chữ ký không khớp với tệp")
    elif status.coverage is None or status.coverage < SignatureCoverageLevel.ENTIRE_REVISION:
        fault = Text("it covers only part of the file", "chữ ký chỉ bao phủ một phần của tệp")
    elif status.modification_level is None or status.modification_level > ModificationLevel.FORM_FILLING:
        fault = Text("the file was changed after it", "tệp đã bị sửa sau khi ký")
    when = NOTHING
    if status.signer_reported_dt:
        when = say(" on {time}", " lúc {time}", time=f"{status.signer_reported_dt:%Y-%m-%d %H:%M %z}")
    return Signature(_name(status.signing_cert), when, bool(status.trusted), fault)


def _name(certificate: Any) -> str:
    subject = certificate.subject.native
    names = [str(subject[key]) for key in ("common_name", "organization_name") if key in subject]
    return ", ".join(dict.fromkeys(names)) or str(certificate.subject.human_friendly)
