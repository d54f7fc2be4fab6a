"""Words that several parts of a report share."""

from __future__ import annotations

from pytest_qcvn.record.results import Run
from pytest_qcvn.report.blocks import Cell
from pytest_qcvn.report.language import Language, Words
from pytest_qcvn.rf.glossary import VERDICTS
from pytest_qcvn.rf.text import NOTHING, Text

TITLE = Text("Test report", "Báo cáo đo kiểm")
SIMULATED = Text(
    "SIMULATED: this report is no evidence of conformity",
    "MÔ PHỎNG: báo cáo này không phải là bằng chứng về sự phù hợp",
)
PRE_COMPLIANCE = Text(
    "PRE-COMPLIANCE: this report makes no statement of conformity",
    "ĐO SƠ BỘ: báo cáo này không đưa ra tuyên bố về sự phù hợp",
)
MISSING = Text("not stated", "chưa cung cấp")
NONE = Text("None.", "Không có.")
CLAUSE = Text("Clause", "Mục")
NUMBER = Text("No.", "TT")
TEST = Text("Test", "Phép đo")
QUANTITY = Text("Quantity", "Đại lượng")
FREQUENCY = Text("Frequency", "Tần số")
MEASURED = Text("Result", "Kết quả")
LIMIT = Text("Limit", "Giới hạn")
MARGIN = Text("Margin", "Độ dự trữ")
UNCERTAINTY = Text("Measurement uncertainty", "Độ không đảm bảo đo")
VERDICT = Text("Verdict", "Đánh giá")
REASON = Text("Reason", "Lý do")
CONCLUSION = Text("Conclusion", "Kết luận")
REGULATION = Text("Regulation", "Quy chuẩn")
EQUIPMENT = Text("Equipment under test", "Thiết bị cần đo")
DIGEST = Text("Digest of the evidence (SHA-256)", "Mã băm của bằng chứng (SHA-256)")
OWN = Text("own tests", "phép đo riêng")
DRAFT = Text("DRAFT", "DỰ THẢO")
UNSAFE = Text("THE BENCH WAS NOT LEFT SAFE", "HỆ ĐO CHƯA ĐƯỢC ĐƯA VỀ TRẠNG THÁI AN TOÀN")


def stamp(run: Run) -> Text:
    """The one word that every page and plot of such a run carries."""
    if run.simulated:
        return Text("SIMULATED", "MÔ PHỎNG")
    return Text("PRE-COMPLIANCE", "ĐO SƠ BỘ") if run.pre_compliance else NOTHING


def warnings(run: Run) -> list[Text]:
    return [text for text, applies in ((SIMULATED, run.simulated), (PRE_COMPLIANCE, run.pre_compliance)) if applies]


def stated(value: Words) -> Cell | Words:
    """The value, or a cell that says "not stated"."""
    return value or Cell((MISSING,), "missing")


def short_verdict(name: str, language: Language) -> Words:
    """A verdict for a narrow cell. Only a pass fits on one line in both languages."""
    return language.inline(VERDICTS[name]) if name == "pass" else VERDICTS[name]


def verdict(name: str, link: str = "") -> Cell:
    return Cell((VERDICTS[name],), name, link=link)
