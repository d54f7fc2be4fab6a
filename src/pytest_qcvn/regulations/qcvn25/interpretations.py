"""How QCVN 25 is read where its text is silent, damaged or unlike its source."""

from __future__ import annotations

from pytest_qcvn.api import Interpretation, Text

INTERPRETATIONS = (
    Interpretation(
        "25-channels",
        "provisional",
        Text(
            "No test channel is named. The lowest, middle and highest declared channels are tested, unless the "
            "declaration names others.",
            "Quy chuẩn không nêu kênh đo. Đo trên kênh thấp nhất, giữa và cao nhất đã công bố, trừ khi bản công bố "
            "chỉ định các kênh khác.",
        ),
    ),
    Interpretation(
        "25-extremes",
        "mended",
        Text(
            "2.2.1.1.3 cites two clauses on voltage. Extreme temperature and voltage are applied together, as in "
            "2.2.1.2.3.",
            "Mục 2.2.1.1.3 viện dẫn hai mục về điện áp. Áp dụng đồng thời nhiệt độ và điện áp tới hạn, như ở mục "
            "2.2.1.2.3.",
        ),
    ),
    Interpretation(
        "25-time-out",
        "provisional",
        Text(
            "2.1.2.4.3 has a hot transmitter keyed for one minute, and 2.1.1.6 stops a latched one after 10 s. A set "
            "with a time-out or a duty limit is keyed again, as soon as it may be, until it has sent for that minute.",
            "Mục 2.1.2.4.3 yêu cầu phát một phút ở nhiệt độ cao, còn mục 2.1.1.6 buộc máy có khóa ngừng sau 10 giây. "
            "Máy có thời gian chờ hoặc giới hạn thời gian phát được bật phát lại ngay khi có thể, đến khi đủ một phút.",
        ),
    ),
    Interpretation(
        "25-selective-calling",
        "provisional",
        Text(
            "2.2.1.5 is measured with the normal test modulation, and again while calling (2.1.1.7). The test tones "
            "are set with the call off and stay at the input, whether or not the call mutes the microphone.",
            "Mục 2.2.1.5 được đo với điều chế đo kiểm bình thường, và đo lại khi đang gọi chọn lọc (2.1.1.7). Âm đo "
            "kiểm được đặt khi chưa gọi và giữ nguyên ở đầu vào, dù cuộc gọi có ngắt microphone hay không.",
        ),
    ),
    Interpretation(
        "25-angle-modulation",
        "provisional",
        Text(
            "2.1.2.1 has angle modulation tested alongside, and gives it no limit or method but a reference to "
            "ETS 300 135. It is not assessed, and the statement of conformity says so.",
            "Mục 2.1.2.1 yêu cầu đo đồng thời cả điều chế góc, nhưng không nêu giới hạn hay phương pháp mà chỉ dẫn "
            "chiếu ETS 300 135. Chế độ này không được đánh giá, và kết luận về sự phù hợp ghi rõ điều đó.",
        ),
    ),
    Interpretation(
        "25-watts",
        "as-printed",
        Text(
            "The limits are the watts. The dBm in brackets are rounded.",
            "Giới hạn là các giá trị tính bằng oát. Giá trị dBm trong ngoặc đã được làm tròn.",
        ),
    ),
    Interpretation(
        "25-exclusion",
        "provisional",
        Text(
            "The working channel and its two neighbours, which a spurious scan leaves out, are the carrier ±15 kHz. "
            "They are left out of the radiated scan too, and out of no scan in standby.",
            "Kênh đang hoạt động và hai kênh lân cận, được loại trừ khi đo phát xạ giả, là dải ±15 kHz quanh sóng "
            "mang. Dải này cũng được loại trừ khi đo bức xạ, nhưng không loại trừ ở chế độ chờ.",
        ),
    ),
    Interpretation(
        "25-acp-filter",
        "provisional",
        Text(
            "Figure B.1 is missing from the copy used. The filter joins its centre and Table B.1's nominal points by "
            "straight lines in dB, and holds 90 dB beyond them.",
            "Bản được dùng thiếu Hình B.1. Đặc tính bộ lọc nối tần số trung tâm và các điểm danh định của Bảng B.1 "
            "bằng đường thẳng theo dB, và giữ 90 dB ở phía ngoài.",
        ),
    ),
    Interpretation(
        "25-response-search",
        "provisional",
        Text(
            "The text tunes its signal from 100 kHz to 1 GHz, which takes days in steps of 5 kHz for DSB and 2.5 kHz "
            "for SSB. So the whole range is prescanned with a widely deviated signal, which finds any response up to "
            "6 dB better than the limit, and the text is followed wherever something responds. A bench may choose "
            "every step instead. Or it may accept a lesser search: the frequencies calculated from the declared "
            "oscillators and IFs, plus 100 kHz on each side of the channel. The report states any deviation.",
            "Quy chuẩn dò tín hiệu từ 100 kHz đến 1 GHz, mất nhiều ngày với bước 5 kHz cho DSB và 2,5 kHz cho SSB. Vì "
            "vậy toàn dải được quét sơ bộ bằng tín hiệu có độ di tần lớn, phát hiện được mọi đáp ứng tốt hơn giới hạn "
            "đến 6 dB, rồi đo theo quy chuẩn tại những chỗ có đáp ứng. Hệ đo có thể chọn dò từng bước. Hoặc hệ đo có "
            "thể chấp nhận phép dò hẹp hơn: các tần số tính từ bộ dao động và trung tần đã công bố, cùng dải 100 kHz "
            "mỗi bên kênh. Báo cáo ghi rõ mọi sai khác.",
        ),
    ),
    Interpretation(
        "25-drive-level",
        "provisional",
        Text(
            "2.1.3.5.2 sets a tone to give the rated power. Where a limiter holds the output below that, or only a "
            "test fixture shows it, the tone is set to give 0.25 dB less than the transmitter's own maximum.",
            "Mục 2.1.3.5.2 đặt mức âm tần để đạt công suất danh định. Nếu bộ hạn chế giữ công suất thấp hơn mức đó, "
            "hoặc chỉ đo được qua bộ ghép đo, mức âm tần được đặt để đạt thấp hơn công suất cực đại của máy 0,25 dB.",
        ),
    ),
    Interpretation(
        "25-microphone",
        "provisional",
        Text(
            "The 1.5 V of 2.2.1.4.3 h) is the r.m.s. voltage of the whole test signal at the microphone socket.",
            "Mức 1,5 V ở mục 2.2.1.4.3 h) là điện áp hiệu dụng của toàn bộ tín hiệu đo tại đầu nối microphone.",
        ),
    ),
    Interpretation(
        "25-quasi-peak",
        "provisional",
        Text(
            "A radiated excess of the transmitter is measured again with the quasi-peak detector, and that reading "
            "is judged. Above 1 GHz, where no such detector is defined, the peak is judged.",
            "Phát xạ bức xạ của máy phát vượt giới hạn được đo lại bằng bộ tách sóng cận đỉnh và đánh giá theo số đo "
            "đó. Trên 1 GHz, nơi không định nghĩa bộ tách sóng này, đánh giá theo giá trị đỉnh.",
        ),
    ),
    Interpretation(
        "25-erp-uncertainty",
        "provisional",
        Text(
            "Table 2 has no row for the carrier's e.r.p. The ±6 dB of radiated emissions is applied to it.",
            "Bảng 2 không có dòng cho công suất bức xạ hiệu dụng của sóng mang. Áp dụng mức ±6 dB của phát xạ bức xạ.",
        ),
    ),
    Interpretation(
        "25-transient-set-up",
        "provisional",
        Text(
            "Figure 1 is missing from the copy used. A detector and a frequency discriminator feed two channels of "
            "a storage oscilloscope, and the generator calibrates both. In SSB the error counts from the channel "
            "shifted by the 1 kHz tone.",
            "Bản được dùng thiếu Hình 1. Bộ tách sóng và bộ phân biệt tần số nối tới hai kênh của máy hiện sóng có "
            "nhớ, cả hai được hiệu chuẩn bằng bộ tạo tín hiệu. Với SSB, sai số tính từ tần số kênh dịch đi 1 kHz.",
        ),
    ),
    Interpretation(
        "25-volume",
        "provisional",
        Text(
            "If full volume gives less than 25 % of the rated audio power at the limit's level, the sensitivity is "
            "the level that gives both that power and 20 dB SINAD, as 2.2.2.1.1 defines it.",
            "Nếu ở mức giới hạn, âm lượng lớn nhất vẫn cho dưới 25 % công suất âm tần danh định, độ nhạy là mức tín "
            "hiệu cho đồng thời công suất đó và SINAD 20 dB, theo định nghĩa ở mục 2.2.2.1.1.",
        ),
    ),
)
