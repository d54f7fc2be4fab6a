"""How QCVN 55 is read where its text is silent, damaged or unlike its source."""

from __future__ import annotations

from pytest_qcvn.api import Interpretation, Text

INTERPRETATIONS = (
    Interpretation(
        "55-application",
        "provisional",
        Text(
            "The declaration says inductive, rfid, transport or general, which moves NFC between 42 and 60 dBµA/m. "
            "RFID, NFC and EAS are inductive devices (1.1 b), so rfid takes the inductive rows wherever it has none "
            "of its own.",
            "Bản khai nêu ứng dụng là `inductive`, `rfid`, `transport` hoặc `general`; "
            "điều này quyết định giới hạn của NFC "
            "là 42 hay 60 dBµA/m. RFID, NFC và EAS là thiết bị vòng từ (mục 1.1 b), nên `rfid` dùng các dòng của "
            "thiết bị vòng từ ở nơi không có dòng riêng.",
        ),
    ),
    Interpretation(
        "55-148-190",
        "provisional",
        Text(
            "Table 5 gives two limits from 148.5 to 190 kHz. Declared wireless power transfer has 30 dBµA/m; "
            "anything else has −15 dBµA/m in 10 kHz.",
            "Bảng 5 nêu hai giới hạn từ 148,5 đến 190 kHz. Thiết bị khai báo là truyền năng lượng không dây áp dụng "
            "30 dBµA/m; thiết bị khác áp dụng −15 dBµA/m trong 10 kHz.",
        ),
    ),
    Interpretation(
        "55-loop-area",
        "provisional",
        Text(
            "Note 1 of Table 5 cites Table 4 for Table 5. It corrects the one row that cites it, inductive 119 to "
            "135 kHz, and not the RFID row; a small RFID loop that would fail with it gets a remark.",
            "Chú thích 1 của Bảng 5 ghi Bảng 4 thay cho Bảng 5. Chú thích chỉ hiệu chỉnh dòng viện dẫn nó, là thiết "
            "bị vòng từ 119 đến 135 kHz, không hiệu chỉnh dòng RFID; vòng RFID nhỏ sẽ không đạt nếu áp dụng chú "
            "thích thì được ghi chú.",
        ),
    ),
    Interpretation(
        "55-spot",
        "provisional",
        Text(
            "The 42 dBµA/m at 129.1 kHz binds RFID too, as the note to Figure G.1 indicates.",
            "Mức 42 dBµA/m tại 129,1 kHz áp dụng cả cho RFID, theo chú thích của Hình G.1.",
        ),
    ),
    Interpretation(
        "55-erp",
        "provisional",
        Text(
            "Nothing is substituted below 30 MHz (A.1.5), so 4.5 mW e.r.p. is judged as its far field, 41.95 dBµA/m "
            "at 10 m.",
            "Dưới 30 MHz không dùng phép đo thay thế (mục A.1.5), nên 4,5 mW e.r.p. được đánh giá theo trường xa "
            "tương ứng, 41,95 dBµA/m tại 10 m.",
        ),
    ),
    Interpretation(
        "55-octave",
        "as-printed",
        Text(
            "A slope of 3 dB/oct is 3 dB for each factor of two; 10 dB a decade would be up to 0.11 dB stricter.",
            "Độ dốc 3 dB/oct là 3 dB cho mỗi lần tần số tăng gấp đôi; 10 dB/decade sẽ chặt hơn tối đa 0,11 dB.",
        ),
    ),
    Interpretation(
        "55-distance",
        "provisional",
        Text(
            "Figures F.1 and F.2 are missing from the copy used. With x = 2πfd/c, a small loop's field goes as "
            "max(2√(1+x²), √(1−x²+x⁴))/d³, as F.0 describes: C3 is 31.37 dB at 125 kHz and 22.12 dB at 13.56 MHz. "
            "It is used from 3 m out and for small loops only; class 4 is measured at 10 m.",
            "Bản được dùng thiếu Hình F.1 và Hình F.2. Với x = 2πfd/c, trường của vòng nhỏ tỉ lệ với max(2√(1+x²), "
            "√(1−x²+x⁴))/d³ như mục F.0 mô tả: C3 là 31,37 dB tại 125 kHz và 22,12 dB tại 13,56 MHz. Công thức chỉ "
            "dùng từ 3 m trở lên và cho vòng nhỏ; sản phẩm loại 4 được đo tại 10 m.",
        ),
    ),
    Interpretation(
        "55-masks",
        "provisional",
        Text(
            "Figures G.1 to G.4 are missing from the copy used. G.1 is Table 5's staircase for the application from "
            "100 to 150 kHz. G.2 to G.4 are recalled from ETSI EN 300 330; beside the band, only 9 dBµA/m out to "
            "±150 kHz is confirmed. While transmitting, the mask replaces Table 7 inside its span. 27 MHz has no "
            "figure, so Table 7 holds outside that band.",
            "Bản được dùng thiếu Hình G.1 đến G.4. G.1 là các bậc của Bảng 5 theo ứng dụng, từ 100 đến 150 kHz. G.2 "
            "đến G.4 được nhớ lại từ ETSI EN 300 330; ngoài băng, chỉ mức 9 dBµA/m tới ±150 kHz là đã được xác "
            "nhận. Khi phát, mặt nạ thay cho Bảng 7 trong phạm vi của nó. Băng 27 MHz không có hình, nên ngoài băng "
            "áp dụng Bảng 7.",
        ),
    ),
    Interpretation(
        "55-mask-bandwidth",
        "provisional",
        Text(
            "Table 3's note gives 200 Hz only within 6.765 to 6.795 MHz. The whole mask there is measured in 200 "
            "Hz, as at 13.56 MHz, since 9 kHz would see the carrier beyond the band's edge (Annex I).",
            "Chú thích của Bảng 3 chỉ nêu 200 Hz trong dải 6,765 đến 6,795 MHz. Toàn bộ mặt nạ ở đó được đo với 200 "
            "Hz như tại 13,56 MHz, vì bộ lọc 9 kHz sẽ thu cả sóng mang ở ngoài biên băng (Phụ lục I).",
        ),
    ),
    Interpretation(
        "55-exclusion",
        "provisional",
        Text(
            "2.4.9.2 leaves out the band in which the transmitter operates. That is each declared range within Table "
            "1, and what 2.4.7.3 allows about the carrier: its mask, or else its band and no more than ±7.5 %.",
            "Mục 2.4.9.2 loại trừ dải tần máy phát hoạt động. Đó là từng dải tần khai báo nằm trong Bảng 1, và phạm vi "
            "mà mục 2.4.7.3 cho phép quanh sóng mang: mặt nạ phổ, hoặc nếu không có thì băng tần và không quá ±7,5 %.",
        ),
    ),
    Interpretation(
        "55-in-band",
        "provisional",
        Text(
            "Within what 2.4.9.2 leaves out, every line has the carrier's limit for its own frequency. It is measured "
            "in 200 Hz, so that the carrier does not reach into the next row (Annex I).",
            "Trong dải tần mà mục 2.4.9.2 loại trừ, mỗi vạch phổ phải đáp ứng giới hạn sóng mang tại chính tần số của "
            "nó. Phép đo dùng băng thông 200 Hz để sóng mang không lan sang dòng kế tiếp của bảng (Phụ lục I).",
        ),
    ),
    Interpretation(
        "55-rows",
        "provisional",
        Text(
            "2.1.2 demands conformity at all operating frequencies and names none to test. A declared range is "
            "tested at one carrier or more in each row of Table 5 that it crosses, and at each spot frequency in "
            "it that has a lower limit in Table 5 or 6.",
            "Mục 2.1.2 yêu cầu đáp ứng ở mọi tần số hoạt động nhưng không nêu tần số đo. Mỗi dải tần khai báo được đo "
            "tại ít nhất một sóng mang trong từng dòng của Bảng 5 mà nó đi qua, và tại từng tần số điểm có giới hạn "
            "thấp hơn trong Bảng 5 hoặc Bảng 6.",
        ),
    ),
    Interpretation(
        "55-operating-range",
        "provisional",
        Text(
            "2.4.6.2.2 does not say how far beyond the permitted band to sweep: it is half the band's width or more. "
            "Where Table 3 has two bandwidths in the band, the narrower is used. An edge that the filter alone may "
            "have put outside is measured again in a narrower one (Annex I). The fixture serves as the probe.",
            "Mục 2.4.6.2.2 không nêu phải quét ra ngoài băng được phép bao xa: ở đây là ít nhất nửa độ rộng băng. Khi "
            "Bảng 3 có hai băng thông trong băng thì dùng băng thông hẹp hơn. Biên có thể nằm ngoài chỉ vì bộ lọc sẽ "
            "được đo lại với bộ lọc hẹp hơn (Phụ lục I). Bộ ghép đo được dùng làm đầu dò.",
        ),
    ),
    Interpretation(
        "55-modulated",
        "provisional",
        Text(
            "2.3.5 has the transmitter unmodulated, but 2.4.2.2, 2.4.7.2, 2.4.9.2 and 2.4.10.2 each demand modulation. "
            "It is modulated throughout, except for step 1 of H.2.1. Equipment that bursts is measured as it bursts.",
            "Mục 2.3.5 yêu cầu máy phát không điều chế, nhưng các mục 2.4.2.2, 2.4.7.2, 2.4.9.2 và 2.4.10.2 đều yêu "
            "cầu có điều chế. Máy phát luôn được điều chế, trừ bước 1 của mục H.2.1. Thiết bị phát theo cụm được đo "
            "khi phát theo cụm.",
        ),
    ),
    Interpretation(
        "55-far-field",
        "provisional",
        Text(
            "In A.2.4.1, a measuring antenna of no stated size and the substitution antenna are the dipoles of A.1.4: "
            "half a wave long from 80 MHz, and no longer below. Equipment of no stated size has its antenna's.",
            "Trong mục A.2.4.1, ăng ten đo chưa khai báo kích thước và ăng ten thay thế được coi là lưỡng cực theo mục "
            "A.1.4: dài nửa bước sóng từ 80 MHz trở lên, và không dài hơn ở tần số thấp. Thiết bị chưa khai báo kích "
            "thước được coi là lớn bằng ăng ten của nó.",
        ),
    ),
    Interpretation(
        "55-mains-range",
        "provisional",
        Text(
            "2.2.4.2.4 leaves the extremes of a wide-range mains supply to be agreed. Unless they are declared, they "
            "are 10 % beyond the ends of the range. The normal voltage is 220 V.",
            "Mục 2.2.4.2.4 để các bên thỏa thuận điện áp tới hạn của nguồn điện lưới dải rộng. Nếu không khai báo, các "
            "giá trị này vượt ra ngoài hai đầu dải 10 %. Điện áp bình thường là 220 V.",
        ),
    ),
    Interpretation(
        "55-bandwidth-level",
        "provisional",
        Text(
            "The higher of the relative level and the spurious limit defines the modulation bandwidth.",
            "Băng thông điều chế được xác định tại mức cao hơn trong hai mức: mức tương đối và giới hạn phát xạ giả.",
        ),
    ),
    Interpretation(
        "55-adjoining",
        "provisional",
        Text(
            "Adjoining rows of Table 1 for one application form one band.",
            "Các dòng liền kề của Bảng 1 cho cùng một ứng dụng tạo thành một băng tần.",
        ),
    ),
    Interpretation(
        "55-class-1",
        "mended",
        Text(
            "Class 1 reaches 30 MHz, as in Table 4, and not the 25 MHz of 2.4.1.4.",
            "Sản phẩm loại 1 có dải tần tới 30 MHz như Bảng 4, không phải 25 MHz như mục 2.4.1.4.",
        ),
    ),
    Interpretation(
        "55-class-3-vhf",
        "provisional",
        Text(
            "2.4.8.3 has no limit. Table 8 is applied, as Table 4 indicates.",
            "Mục 2.4.8.3 không nêu giới hạn. Áp dụng Bảng 8, như Bảng 4 chỉ dẫn.",
        ),
    ),
    Interpretation(
        "55-ampere-area",
        "provisional",
        Text(
            "Table 6 does not define dBAm². It is 20 log of the current times the area, to which the field is "
            "proportional (C.1).",
            "Bảng 6 không định nghĩa dBAm². Đơn vị này là 20 log của tích dòng điện và tiết diện, đại lượng tỉ lệ "
            "với cường độ trường (công thức C.1).",
        ),
    ),
    Interpretation(
        "55-moment",
        "provisional",
        Text(
            "Above 1 MHz, (C.5) takes the e.r.p. whose far field is Table 5's limit. C.1 calls the formulas "
            "guidance, so a larger declared moment is a remark.",
            "Trên 1 MHz, công thức (C.5) dùng mức e.r.p. có trường xa bằng giới hạn của Bảng 5. Mục C.1 coi các "
            "công thức là hướng dẫn, nên mô men công bố lớn hơn chỉ được ghi chú.",
        ),
    ),
    Interpretation(
        "55-channel",
        "provisional",
        Text(
            "2.4.11 defines neither the channel's limits nor the steps. The carrier is in its channel within half "
            "the channel spacing, and the supply falls in steps of at most 10 %.",
            "Mục 2.4.11 không quy định biên kênh và bước điện áp. Sóng mang được coi là trong kênh khi lệch không "
            "quá nửa khoảng cách kênh, và điện áp giảm theo các bước không quá 10 %.",
        ),
    ),
    Interpretation(
        "55-blocking",
        "provisional",
        Text(
            "Table 10's reference limit is taken at the wanted frequency. ±50 kHz has no row: it is measured and "
            "reported, not judged.",
            "Giới hạn chuẩn của Bảng 10 được lấy tại tần số mong muốn. ±50 kHz không có dòng tương ứng: chỉ đo và "
            "ghi lại, không đánh giá.",
        ),
    ),
    Interpretation(
        "55-wanted-level",
        "provisional",
        Text(
            "The wanted signal is 3 dB above the level at which the receiver is measured to just meet its "
            "criterion, in 2.5.2 as in 2.5.1.",
            "Tín hiệu mong muốn cao hơn 3 dB so với mức đo được mà máy thu vừa đạt tiêu chí, ở mục 2.5.2 cũng như ở "
            "mục 2.5.1.",
        ),
    ),
    Interpretation(
        "55-annex-h",
        "provisional",
        Text(
            "Annex H judges the level of a declared low-level loop, up to the 30 MHz of its title; it does not "
            "widen Table 1. Figure H.1 is missing from the copy used, so Table H.1's density applies.",
            "Phụ lục H đánh giá mức của vòng cảm ứng mức thấp đã khai báo, tới 30 MHz như tiêu đề phụ lục; phụ lục "
            "không mở rộng Bảng 1. Bản được dùng thiếu Hình H.1, nên áp dụng mật độ của Bảng H.1.",
        ),
    ),
    Interpretation(
        "55-extremes",
        "provisional",
        Text(
            "Extreme conditions are run for the H-field and, since 2.4.7.2 includes drift, for 2.4.6 and 2.4.7; an "
            "oversized loop has no extreme temperatures (2.4.2.2). Only a declaration that cites the legal "
            "instrument waiving them makes them not applicable.",
            "Điều kiện tới hạn được áp dụng cho trường H và, vì mục 2.4.7.2 tính cả trôi tần số, cho mục 2.4.6 và "
            "2.4.7; ăng ten vòng quá khổ không đo ở nhiệt độ tới hạn (mục 2.4.2.2). Chỉ được miễn khi bản khai viện "
            "dẫn văn bản pháp lý cho phép.",
        ),
    ),
    Interpretation(
        "55-tolerances",
        "provisional",
        Text(
            "The text gives no tolerance for reaching a condition. The supply must be within the ±1 % of 2.2.2.2, "
            "and the chamber within the ±1 °C of Table 12.",
            "Quy chuẩn không nêu dung sai khi thiết lập điều kiện đo. Điện áp phải trong phạm vi ±1 % của mục "
            "2.2.2.2, và nhiệt độ buồng đo trong phạm vi ±1 °C của Bảng 12.",
        ),
    ),
)
