"""How TCN 68-246 is read where its text is silent or damaged."""

from __future__ import annotations

from pytest_qcvn.api import Interpretation, Text

INTERPRETATIONS = (
    Interpretation(
        "tv-power",
        "provisional",
        Text(
            "P in Tables 4.1 and 4.3, and P0 in Table 4.4, are the mean power: the peak sync power measured on "
            "that channel with a black picture, less the 2.5 dB of 4.2.2.3.",
            "P trong Bảng 4.1, Bảng 4.3 và P0 trong Bảng 4.4 là công suất trung bình: công suất đồng bộ đỉnh đo "
            "được trên kênh đó với hình đen, trừ đi 2,5 dB theo mục 4.2.2.3.",
        ),
    ),
    Interpretation(
        "tv-detector",
        "provisional",
        Text(
            "4.2.1 and 4.2.2 name no detector. Table 4.1 limits mean power, and Table 4.3 ties the mask to it, "
            "so both are judged as r.m.s. A peak reading under the limit passes.",
            "Mục 4.2.1 và 4.2.2 không nêu bộ tách sóng. Bảng 4.1 giới hạn công suất trung bình và Bảng 4.3 gắn "
            "mặt nạ phổ với bảng đó, nên cả hai được đánh giá theo giá trị hiệu dụng. Giá trị đỉnh dưới giới hạn "
            "là đạt.",
        ),
    ),
    Interpretation(
        "tv-end-point",
        "mended",
        Text(
            "The first row of Table 4.3 has lost its minus sign: it is −80.5 − (P − 9). Only the points at "
            "±20 MHz move with the power.",
            "Dòng đầu của Bảng 4.3 bị mất dấu trừ: đúng ra là −80,5 − (P − 9). Chỉ các điểm ±20 MHz thay đổi theo "
            "công suất.",
        ),
    ),
    Interpretation(
        "tv-in-channel",
        "provisional",
        Text(
            "The out-of-band domain begins ±4 MHz from the channel's centre. Table 4.2's points inside the "
            "channel are drawn, and not judged.",
            "Miền ngoài băng bắt đầu từ ±4 MHz so với tần số trung tâm của kênh. Các điểm của Bảng 4.2 nằm trong "
            "kênh được vẽ nhưng không dùng để đánh giá.",
        ),
    ),
    Interpretation(
        "tv-muting",
        "provisional",
        Text(
            "4.2.3 excludes no band. While the transmitter retunes, only ±500 kHz about its old and new vision and "
            "sound carriers is left out; with its lock lost, nothing is. Outside each channel and out to ±20 MHz, the "
            "mask is allowed where it is above Table 4.1. It is retuned between its lowest and highest channel, "
            "repeatedly and under max hold, and the report gives the count. Loss of frequency control is measured "
            "where it can be provoked, and otherwise inspected.",
            "Mục 4.2.3 không nêu băng ngoại trừ. Khi điều hưởng lại, chỉ loại trừ ±500 kHz quanh sóng mang hình và "
            "tiếng cũ và mới; khi mất khóa tần số thì không loại trừ gì. Bên ngoài mỗi kênh và tới ±20 MHz, cho phép "
            "theo mặt nạ phổ ở nơi mặt nạ cao hơn Bảng 4.1. Máy phát được điều hưởng nhiều lần giữa kênh thấp nhất và "
            "kênh cao nhất ở chế độ giữ cực đại, và báo cáo ghi số lần. Trường hợp mất điều khiển tần số được đo nếu "
            "có thể gây ra, nếu không thì được kiểm tra.",
        ),
    ),
    Interpretation(
        "tv-muting-detector",
        "provisional",
        Text(
            "A burst cannot be measured a second time. With no picture and no sound applied, its held peak is "
            "taken as its mean power while it lasts, and may fail.",
            "Không thể đo lại một xung. Khi không có tín hiệu hình và tiếng, giá trị đỉnh giữ được coi là công suất "
            "trung bình trong thời gian có xung, và có thể dẫn tới kết quả không đạt.",
        ),
    ),
    Interpretation(
        "tv-cabinet",
        "mended",
        Text(
            "Table 4.4 is in dBµV/m, and applies outside the exclusion band, not in it. Its upper row runs to the "
            "4.5 GHz of 4.3.3, not to 2.5 GHz.",
            "Bảng 4.4 tính theo dBµV/m và áp dụng bên ngoài băng ngoại trừ, không phải bên trong. Dòng thứ hai kéo "
            "dài đến 4,5 GHz theo mục 4.3.3, không phải 2,5 GHz.",
        ),
    ),
    Interpretation(
        "tv-cabinet-method",
        "provisional",
        Text(
            "4.3.2 refers to EN 55022 and names no detector or test signal. Quasi-peak in 120 kHz is used up to "
            "1 GHz, and peak in 1 MHz above. The picture is black and the sound unmodulated, for the highest power.",
            "Mục 4.3.2 viện dẫn EN 55022 và không nêu bộ tách sóng hay tín hiệu đo. Dùng cận đỉnh với 120 kHz đến "
            "1 GHz, và đỉnh với 1 MHz ở trên đó. Dùng hình đen và tiếng không điều chế để có công suất cao nhất.",
        ),
    ),
    Interpretation(
        "tv-middle",
        "provisional",
        Text(
            "The mean of the lowest and the highest frequency may be no channel. The nearest real channel is tested.",
            "Trung bình của tần số thấp nhất và cao nhất có thể không phải là một kênh. Kênh thực gần nhất được đo.",
        ),
    ),
    Interpretation(
        "tv-environment",
        "provisional",
        Text(
            "4.1 demands compliance in the declared environment, and each method measures in the normal one. The "
            "laboratory's conditions must lie within those declared; their extremes are not tested.",
            "Mục 4.1 yêu cầu tuân thủ trong môi trường đã công bố, còn các phương pháp đo dùng môi trường thông "
            "thường. Điều kiện của phòng đo phải nằm trong phạm vi công bố; không đo ở các giá trị tới hạn.",
        ),
    ),
)
