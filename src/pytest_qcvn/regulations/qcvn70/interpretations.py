"""How QCVN 70 is read where its text is silent, damaged or unlike its source."""

from __future__ import annotations

from pytest_qcvn.api import Interpretation, Text, say

INTERPRETATIONS = (
    Interpretation(
        "70-below-30mhz",
        "provisional",
        Text(
            "A.1.2 scans from 9 kHz, but Tables 1 and 2 begin at 30 MHz. Table 2 is applied below 30 MHz.",
            "Mục A.1.2 đo từ 9 kHz, nhưng Bảng 1 và Bảng 2 bắt đầu từ 30 MHz. Dưới 30 MHz áp dụng Bảng 2.",
        ),
    ),
    Interpretation(
        "70-above-17dbw",
        "provisional",
        Text(
            "Tables 1 and 2 end at 17 dBW. Their dBc rows are continued above it, where 2.2.1 fails anyway.",
            "Bảng 1 và Bảng 2 kết thúc ở 17 dBW. Trên mức đó vẫn dùng các dòng dBc; khi ấy mục 2.2.1 không đạt.",
        ),
    ),
    Interpretation(
        "70-mask-tail",
        "provisional",
        Text(
            "Table 3's points are joined by straight lines in kHz and dB. Its last level, −85 dBc, holds from "
            "±150 to ±250 kHz, where the spurious domain begins.",
            "Các điểm của Bảng 3 được nối bằng đường thẳng theo kHz và dB. Mức cuối −85 dBc giữ nguyên từ "
            "±150 đến ±250 kHz, nơi bắt đầu miền phát xạ giả.",
        ),
    ),
    Interpretation(
        "70-noise-level",
        "as-printed",
        Text(
            "The noise is set by 2.2.4.1, from a tone that deviates 17.06 kHz. The 32 kHz of A.1.3.1 belongs "
            "to systems with 75 kHz deviation.",
            "Mức tạp âm được đặt theo mục 2.2.4.1, từ đơn âm có độ di tần 17,06 kHz. Giá trị 32 kHz ở mục "
            "A.1.3.1 thuộc về hệ thống có độ di tần 75 kHz.",
        ),
    ),
    Interpretation(
        "70-noise-shape",
        "provisional",
        Text(
            "Figures A.2 and A.3 (ITU-R BS.559) are missing from the copy used, and the noise's shape decides "
            "the mask's verdict. A bench supplies its own noise source or response table; the built-in "
            "approximation serves only pre-compliance runs.",
            "Bản được dùng thiếu Hình A.2 và Hình A.3 (ITU-R BS.559), trong khi dạng phổ của tạp âm quyết định "
            "kết quả theo mặt nạ. Hệ đo phải có nguồn tạp âm hoặc bảng đáp tuyến riêng; dạng gần đúng có "
            "sẵn chỉ dùng cho mô phỏng và đo sơ bộ.",
        ),
    ),
    Interpretation(
        "70-detector",
        "provisional",
        Text(
            "2.2.3.1 reads peaks, while the tables limit mean power. A peak under the limit passes; one over "
            "it is measured again as r.m.s.",
            "Mục 2.2.3.1 đo giá trị đỉnh, còn các bảng giới hạn công suất trung bình. Giá trị đỉnh dưới giới "
            "hạn là đạt; nếu vượt thì đo lại bằng giá trị hiệu dụng.",
        ),
    ),
    Interpretation(
        "70-reference",
        "provisional",
        Text(
            "2.2.3.1 takes the carrier as reference twice, unmodulated and modulated. Frequency modulation leaves the "
            "power unchanged, so the unmodulated carrier's mean power serves for both.",
            "Mục 2.2.3.1 lấy sóng mang làm tham chiếu hai lần, khi chưa điều chế và khi đã điều chế. Điều tần không "
            "làm thay đổi công suất, nên công suất trung bình của sóng mang chưa điều chế được dùng cho cả hai.",
        ),
    ),
    Interpretation(
        "70-uncertainty",
        "provisional",
        say(
            "2.4 has the uncertainty used with the limits and cites ETSI TR 100 028. Shared risk is applied: "
            "the measured value is compared with the limit.",
            "Mục 2.4 yêu cầu dùng độ không đảm bảo đo cùng các giới hạn và viện dẫn ETSI TR 100 028. Áp dụng "
            "nguyên tắc chia sẻ rủi ro: so giá trị đo với giới hạn.",
            remedy=("--qcvn-guard=U gives the stricter reading.", "--qcvn-guard=U cho cách diễn giải chặt hơn."),
        ),
    ),
    Interpretation(
        "70-pressure",
        "as-printed",
        Text(
            "2.1 prints 8 600 Pa as the lowest pressure, which is applied; 86 000 Pa was probably meant.",
            "Mục 2.1 ghi áp suất thấp nhất là 8 600 Pa và giá trị này được áp dụng; có lẽ đúng ra là 86 000 Pa.",
        ),
    ),
    Interpretation(
        "70-dc-supply",
        "provisional",
        Text(
            "2.1 gives 24 V DC with no tolerance. The ±15 % of the mains is applied to it.",
            "Mục 2.1 nêu 24 V DC mà không có dung sai. Áp dụng dung sai ±15 % như đối với điện lưới.",
        ),
    ),
    Interpretation(
        "70-cabinet-bandwidth",
        "provisional",
        Text(
            "2.3.1 names no bandwidth and no modulation. A.1.2's 100 kHz is used, and the 120 kHz of a "
            "TCVN 7189 receiver is accepted; the transmitter is measured unmodulated, which "
            "puts each emission's whole power in the filter.",
            "Mục 2.3.1 không nêu băng thông đo và tín hiệu điều chế. Dùng 100 kHz theo mục A.1.2 và chấp nhận "
            "120 kHz của máy thu theo TCVN 7189; máy phát được đo khi không điều chế, để "
            "toàn bộ công suất phát xạ nằm trong bộ lọc.",
        ),
    ),
)
