"""A bench check keeps both languages, so that a later run can cite it in either."""

import pytest

from pytest_qcvn.bench.doctor import citation
from pytest_qcvn.cli.bench_check import as_yaml
from pytest_qcvn.files.lab.bench_check import BenchCheck, CheckLine, NamedCheck
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.text import Text

BOTH = CheckLine.of(Text("frequency", "tần số"), Text("+3.10 ppm", "+3,10 ppm"), Text("1", "1"), good=False)
ENGLISH_ONLY = CheckLine(what="frequency", found="+3.10 ppm", allowed="1", good=False)  # as release 0.2 wrote it


@pytest.mark.parametrize(("line", "cited"), [(BOTH, "tần số, +3,10 ppm"), (ENGLISH_ONLY, "frequency, +3.10 ppm")])
def test_a_failed_line_is_cited_from_its_file(tmp_path, line, cited):
    file = tmp_path / "check.yaml"
    file.write_text(as_yaml(BenchCheck(date="2026-06-01", analyzer="A", generator="G", checks=[line])), "utf-8")
    check = NamedCheck.model_construct(file=file.name, result=load_document(file).validate(BenchCheck))
    with pytest.raises(Inconclusive, match=r"frequency, \+3\.10 ppm") as refusal:
        citation.refuse_if_failed(check, "A")
    assert cited in refusal.value.reason.vi
