"""From a draft to a signed report: issues, the Word copy, photographs and signatures."""

import io
import shutil
import subprocess

import docx
import pypdf
import pytest
import reporting
from PIL import Image
from pypdf.annotations import FreeText
from reporting import qcvn
from signing_support import PASSPHRASE, key_of
from support import run_suite, write

from pytest_qcvn.report import signing

pytestmark = pytest.mark.outside


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """A draft, then its first issue on the laboratory's form."""
    base = tmp_path_factory.mktemp("lab")
    form = docx.Document()
    form.sections[0].header.paragraphs[0].text = "Example Laboratory, accreditation mark"
    form.sections[0].footer.paragraphs[0].text = "Form EX-07"
    for text in ("Before the report", "{{report}}", "After the report"):
        form.add_paragraph(text)
    form.save(base / "form.docx")
    turned = Image.Exif()
    turned[0x0112] = 6  # the camera was held upright
    Image.new("RGB", (4000, 3000), "teal").save(base / "inside.jpg", exif=turned)
    details = {
        "number": "EX-1",
        "remark": reporting.marked("remark"),
        "template": "form.docx",
        "signatories": [{"role": "approved", "name": "B. Example", "title": "Head of the laboratory"}],
        "photographs": [{"file": "inside.jpg", "kind": "inside", "caption": "Main board"}],
    }
    folder = run_suite(base, "70", "--qcvn-lang=en", clause="2.2.1", k="61MHz", reports=True, out=base / "run").folder
    shutil.copytree(folder, base / "draft")
    status, output = qcvn("report", folder, "--details", write(base / "details.yaml", details))
    assert (status, "issue 1 of report EX-1" in output) == (0, True), output
    for name in ("A. Example", "B. Example"):
        key_of(base, name)
    return base


@pytest.fixture
def folder(lab, tmp_path):
    return shutil.copytree(lab / "run", tmp_path / "run")


def sign(folder, key, monkeypatch, passphrase=PASSPHRASE):
    monkeypatch.setattr("sys.stdin", io.StringIO(passphrase + "\n"))
    return qcvn("sign", folder, "--key", key)


def test_a_report_with_no_number_is_a_draft_and_the_first_with_one_amends_nothing(lab):
    assert all("DRAFT" in page for page in reporting.pdf_pages(lab / "run"))
    text = reporting.formal_text(lab / "run" / "revisions" / "2")
    assert "EX-1, issue 1" in text
    assert not any(word in text for word in ("DRAFT", "amended", "replaces"))
    for expected in ("B. Example Head of the laboratory", reporting.marked("remark"), "photographs of the inside"):
        assert expected in text


def test_a_photograph_is_scaled_and_upright(lab):
    pages = pypdf.PdfReader(lab / "run" / "revisions" / "2" / "report.pdf").pages
    assert [image.image.size for page in pages for image in page.images] == [(1050, 1400)]


def test_the_word_copy_is_on_the_laboratorys_form(lab, tmp_path):
    office, copy = reporting.outside_tool("soffice"), lab / "run" / "revisions" / "2" / "report.docx"
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run([office, profile, "--headless", "--convert-to", "pdf", "--outdir", tmp_path, copy], check=True)
    pages = reporting.pdf_pages(tmp_path)
    for number, page in enumerate(pages, 1):
        for expected in ("accreditationmark", "FormEX-07", "No.EX-1", "SIMULATED", f"Page{number}/{len(pages)}"):
            assert expected in page
    text = "".join(pages)
    order = ("Beforethereport", "thePDFgoverns", "≤47.0dBm", "Mainboard", "ENDOFREPORT", "Afterthereport")
    assert sorted(order, key=text.index) == list(order)
    assert reporting.squeezed(reporting.marked("remark")) in text


def test_two_signatories_sign_and_verify_names_them(lab, folder, monkeypatch):
    for name in ("A. Example", "B. Example"):
        status, output = sign(folder, lab / f"{name}.p12", monkeypatch)
        assert (status, f"signed by {name}" in output) == (0, True), output
    signed = folder / "revisions" / "2" / "report-signed.pdf"
    checked = subprocess.run([reporting.outside_tool("pdfsig"), "-no-ocsp", signed], capture_output=True, text=True)
    assert checked.stdout.count("Signature is Valid") == 2, checked.stdout
    assert not any(PASSPHRASE.encode() in path.read_bytes() for path in folder.rglob("*") if path.is_file())
    status, output = qcvn("verify", folder, "--trust", lab / "A. Example.pem")
    assert status == 1
    assert "signed by A. Example" in output
    assert "the signature of B. Example: its certificate does not lead to one of --trust" in output
    assert "Differences: 1." in output


def test_neither_a_draft_nor_a_wrong_passphrase_signs(lab, folder, monkeypatch):
    assert "has only a draft" in sign(lab / "draft", lab / "A. Example.p12", monkeypatch)[1]
    status, output = sign(folder, lab / "A. Example.p12", monkeypatch, "wrong")
    assert (status, "check the passphrase" in output, list(folder.rglob("*signed*"))) == (4, True, [])


def test_a_pdf_that_another_program_rewrote_and_signed(lab, folder, tmp_path):
    issued, key = folder / "revisions" / "2" / "report.pdf", signing.load_key(lab / "A. Example.p12", PASSPHRASE)

    def signed(name, source, change=lambda writer: None):
        writer, saved = pypdf.PdfWriter(clone_from=source), io.BytesIO()
        change(writer)
        writer.write(saved)
        (tmp_path / name).write_bytes(signing.sign(saved.getvalue(), key))
        return tmp_path / name

    def swap_a_page(writer):
        writer.pages[0].replace_contents(pypdf.PdfReader(folder / "report.pdf").pages[0].get_contents())

    covered = signed("covered.pdf", issued, lambda w: w.add_annotation(0, FreeText(text="Pass", rect=(9, 9, 99, 30))))
    swapped, honest = signed("swapped.pdf", issued, swap_a_page), signed("honest.pdf", issued)
    (tmp_path / "broken.pdf").write_bytes(honest.read_bytes().replace(b"/Title", b"/Titel", 1))
    shutil.copy(honest, issued)  # saved over the issued file
    status, output = qcvn("verify", folder, "--pdf", covered, "--pdf", swapped, "--pdf", tmp_path / "broken.pdf")
    assert "revisions/2/report.pdf is issue 1 of report EX-1, signed by A. Example" in output
    assert "certificate NOT checked" in output
    assert "covered.pdf: it is not the issued report: page 1 has an annotation" in output
    assert "swapped.pdf: it is not the issued report: page 1 was changed" in output
    assert "broken.pdf: the signature of A. Example: it does not match the file" in output
    assert (status, "Differences: 3." in output) == (1, True), output
