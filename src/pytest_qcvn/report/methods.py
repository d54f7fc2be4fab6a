"""Two lines on how a clause was assessed, chosen by the methods of the observations that it judged."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from pytest_qcvn.rf.observation import Observation
from pytest_qcvn.rf.text import NOTHING, Text, join

# For a clause with no observation whose method is described.
_BY_ASSESSMENT = {
    "calculated": Text(
        "Worked out from the customer's declaration and, where the limit needs them, from values measured "
        "under other clauses.",
        "Tính từ bản khai của khách hàng và, khi giới hạn cần đến, từ các giá trị đã đo ở mục khác.",
    ),
    "inspected": Text(
        "Assessed from the declaration, or by a named person who examined the equipment and its documents.",
        "Đánh giá theo bản khai, hoặc do người có tên dưới đây kiểm tra thiết bị và tài liệu kèm theo.",
    ),
    "condition": Text(
        "A requirement on the laboratory. Its recorded values and statements are held against the regulation.",
        "Yêu cầu đối với phòng thử nghiệm. Các giá trị và xác nhận đã ghi nhận được đối chiếu với quy chuẩn.",
    ),
    "measured": Text(
        "Measured in the set-up named below. The reading is corrected for the signal path and compared with the limit.",
        "Đo theo sơ đồ nêu dưới đây. Số đọc được hiệu chỉnh theo đường tín hiệu rồi so với giới hạn.",
    ),
}
_FROM_A_SHEET = Text(
    "The values are those of the laboratory's data sheet.", "Các giá trị lấy từ bảng số liệu của phòng thử nghiệm."
)
_ON_A_SITE = Text(
    "The radiated spectrum is scanned on the test site. The highest emissions are corrected for the "
    "antenna and the path, and compared with the limit at their frequencies.",
    "Phổ bức xạ được quét tại vị trí đo. Các phát xạ lớn nhất được hiệu chỉnh theo ăng ten và đường tín "
    "hiệu, rồi so với giới hạn tại tần số của chúng.",
)
# The methods that several regulations share. A regulation describes its own, and may replace these.
_SHARED = {
    "power": Text(
        "The transmitter works into an artificial load. Its power is read through the signal path, and the "
        "path's loss is added.",
        "Máy phát làm việc với tải giả. Công suất được đọc qua đường tín hiệu, rồi cộng với suy hao của đường này.",
    ),
    "erp": Text(
        "The radiated carrier is received on the test site and maximised. Its effective radiated power is "
        "found from the reading, by the steps that are listed with it.",
        "Sóng mang bức xạ được thu tại vị trí đo và tìm mức lớn nhất. Công suất bức xạ hiệu dụng được xác "
        "định từ số đọc, theo các bước ghi kèm kết quả.",
    ),
    "frequency": Text(
        "The frequency of the emission is measured under each stated condition, and its difference from the "
        "nominal frequency is compared with the limit.",
        "Tần số phát xạ được đo ở từng điều kiện đã nêu, và độ lệch so với tần số danh định được so với giới hạn.",
    ),
    "occupied-band": Text(
        "The modulated spectrum is recorded and summed. The edges are the frequencies outside which the "
        "stated share of the power lies.",
        "Phổ có điều chế được ghi lại và lấy tổng. Các biên là những tần số mà phần công suất quy định nằm ở "
        "phía ngoài.",
    ),
    "mask": Text(
        "The spectrum on both sides of the carrier is measured with the stated test signal, and is compared "
        "with the limit at each offset.",
        "Phổ ở hai phía sóng mang được đo với tín hiệu thử đã nêu, rồi so với giới hạn tại từng độ lệch tần số.",
    ),
    "conducted-scan": Text(
        "The spectrum at the antenna port is scanned outside the excluded band. The highest emissions are "
        "corrected for the path and compared with the limit in the reference bandwidth.",
        "Phổ tại cổng ăng ten được quét ngoài băng tần loại trừ. Các phát xạ lớn nhất được hiệu chỉnh theo "
        "đường tín hiệu và so với giới hạn trong băng thông tham chiếu.",
    ),
    "two-signal": Text(
        "With the wanted signal applied, the unwanted signals are raised until reception is degraded to the "
        "criterion. That level is compared with the limit.",
        "Khi có tín hiệu mong muốn, mức tín hiệu không mong muốn được tăng đến khi chất lượng thu giảm tới "
        "tiêu chí. Mức đó được so với giới hạn.",
    ),
    "radiated-scan": _ON_A_SITE,
    "cabinet-scan": _ON_A_SITE,
}


def described(assessed: str, judged: Sequence[Observation], own: Mapping[str, Text]) -> Text:
    """`own` has the regulation's descriptions."""
    descriptions = {**_SHARED, **own}
    measured = [seen for seen in judged if seen.measurand]
    lines = [descriptions[seen.method] for seen in measured if seen.method in descriptions]
    if assessed != "measured" or not lines:
        lines = [_BY_ASSESSMENT.get(assessed, NOTHING)]
    if any(seen.origin.source == "data sheet" for seen in measured):
        lines.append(_FROM_A_SHEET)
    return join(lines, " ")
