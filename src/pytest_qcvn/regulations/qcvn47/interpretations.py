"""How QCVN 47 is read where its text is silent, damaged or unlike its source."""

from __future__ import annotations

from pytest_qcvn.api import Interpretation, Text

INTERPRETATIONS = (
    Interpretation(
        "47-notes",
        "mended",
        Text(
            "Table 2-1: note 20 means 50 Hz, not kHz, and belongs to the land mobile row from 4 to 29.7 MHz. Note 24 "
            "means MHz, and 1 W or less. In note 1, 15 Hz is for frequency-shift keying.",
            "Bảng 2-1: chú thích 20 là 50 Hz, không phải kHz, và thuộc dòng đài lưu động mặt đất 4 ÷ 29,7 MHz. "
            "Chú thích 24 là MHz, và từ 1 W trở xuống. Ở chú thích 1, mức 15 Hz dành cho điện báo di tần.",
        ),
    ),
    Interpretation(
        "47-several-notes",
        "provisional",
        Text(
            "Where several notes of Table 2-1 name one station, the strictest applies.",
            "Khi nhiều chú thích của Bảng 2-1 cùng áp dụng cho một đài, dùng mức nghiêm ngặt nhất.",
        ),
    ),
    Interpretation(
        "47-note-29",
        "provisional",
        Text(
            "Note 29 is printed for channels of 20 kHz or less; the ITU's is recalled as “or more”. "
            "Its rows are applied at any spacing.",
            "Chú thích 29 in là cho kênh từ 20 kHz trở xuống; theo trí nhớ, bản của ITU là “trở lên”. "
            "Các dòng này được áp dụng cho mọi độ rộng kênh.",
        ),
    ),
    Interpretation(
        "47-test-signal",
        "provisional",
        Text(
            "The text names no test signal. Emissions are measured with the equipment's normal modulation at its "
            "highest level. The frequency is that of the unmodulated carrier, of one tone if the carrier is "
            "suppressed, or else of the centre of the occupied band (1.3.32).",
            "Quy chuẩn không nêu tín hiệu đo. Phát xạ được đo với điều chế bình thường của thiết bị ở mức cao nhất. "
            "Tần số được đo trên sóng mang không điều chế, trên một âm đơn nếu sóng mang bị loại bỏ, "
            "hoặc là tần số trung tâm của băng chiếm dụng (1.3.32).",
        ),
    ),
    Interpretation(
        "47-measured-power",
        "provisional",
        Text(
            "Table 2-1 goes by the rated power. Where the measured power is above it by more than its uncertainty, "
            "and brings a stricter tolerance, that tolerance applies.",
            "Bảng 2-1 tính theo công suất danh định. Nếu công suất đo được cao hơn mức đó quá độ không đảm bảo đo và "
            "ứng với dung sai nghiêm ngặt hơn, thì áp dụng dung sai đó.",
        ),
    ),
    Interpretation(
        "47-operating-range",
        "provisional",
        Text(
            "The operating range of 3.2 b is the assigned band of each test frequency, and every further range that "
            "is declared, from end to end. Allocations that adjoin count as one.",
            "Dải tần hoạt động ở mục 3.2 b gồm băng tần ấn định của từng tần số đo và toàn bộ các dải khác đã công bố. "
            "Các băng được phân chia liền kề nhau được coi là một.",
        ),
    ),
    Interpretation(
        "47-occupied-band",
        "provisional",
        Text(
            "The measured 99 % band must lie in the allocation too (3.2 b). An emission that fills more than twice its "
            "necessary bandwidth is not the one designated, so 2.1.8 is inconclusive; pulses are excepted.",
            "Băng chiếm dụng 99 % đo được cũng phải nằm trong băng được phân chia (3.2 b). Phát xạ rộng hơn hai lần "
            "băng thông cần thiết không khớp với ký hiệu đã công bố, nên chưa kết luận được mục 2.1.8; trừ "
            "phát xạ xung.",
        ),
    ),
    Interpretation(
        "47-eirp",
        "provisional",
        Text(
            "B.8 names the e.i.r.p. method and gives no details. With an integral antenna, P is the e.i.r.p. less the "
            "declared gain, if any. Each spurious e.i.r.p., the cabinet's included, is held to the table's level, as "
            "if the antenna had 0 dBi there. The scan starts at 30 MHz, or at half the carrier if that is lower.",
            "B.8 nêu phương pháp e.i.r.p. nhưng không nêu chi tiết. Với anten liền, P là e.i.r.p. trừ độ tăng ích công "
            "bố (nếu có). E.i.r.p. của từng phát xạ giả, kể cả từ vỏ máy, được so với mức trong bảng, coi anten có "
            "0 dBi ở tần số đó. Phép quét bắt đầu từ 30 MHz, hoặc từ nửa tần số sóng mang nếu thấp hơn.",
        ),
    ),
    Interpretation(
        "47-pulses",
        "provisional",
        Text(
            "A radar is tested with each of its pulses, in that pulse's reference bandwidth. The declared necessary "
            "bandwidth is that of the widest, and sets the spurious domain for all.",
            "Radar được đo với từng loại xung, trong băng thông tham chiếu của xung đó. Băng thông cần thiết được "
            "công bố là của xung có phổ rộng nhất, và xác định miền phát xạ giả cho mọi loại xung.",
        ),
    ),
    Interpretation(
        "47-microwatts",
        "mended",
        Text(
            "Table 2-2a: both levels of 25 mW are 25 µW, and the 100 mW for 10 W or less is 100 µW.",
            "Bảng 2-2a: cả hai mức 25 mW là 25 µW, và mức 100 mW cho công suất từ 10 W trở xuống là 100 µW.",
        ),
    ),
    Interpretation(
        "47-pep",
        "as-printed",
        Text(
            "Table 2-2b has PEP for space stations and P for radiodetermination; the ITU has the reverse.",
            "Bảng 2-2b dùng PEP cho đài không gian và P cho vô tuyến xác định; bản của ITU thì ngược lại.",
        ),
    ),
    Interpretation(
        "47-fm-cap",
        "as-printed",
        Text(
            "FM broadcasting “should not” exceed 1 mW, so a higher spurious emission is a remark and not a fail.",
            "Phát thanh FM “không nên” vượt 1 mW, nên phát xạ giả cao hơn chỉ được ghi chú, không bị coi là không đạt.",
        ),
    ),
    Interpretation(
        "47-chirp",
        "mended",
        Text(
            "B.9: a chirp's pulse length is in microseconds, not seconds.",
            "B.9: độ dài xung của radar điều tần tính bằng micrô giây, không phải giây.",
        ),
    ),
    Interpretation(
        "47-radar",
        "provisional",
        Text(
            "A radar's pulse is a burst, so P is the power during the pulse. Its emissions are peak readings in the "
            "reference bandwidth, in the main beam, relative to the pulse as it is radiated there.",
            "Xung radar được coi là một cụm, nên P là công suất trong thời gian xung. Phát xạ được đọc bằng tách sóng "
            "đỉnh trong băng thông tham chiếu, ở búp sóng chính, so với mức xung bức xạ tại đó.",
        ),
    ),
    Interpretation(
        "47-radar-eirp",
        "provisional",
        Text(
            "A radar with an integral antenna has no port at which to read P. It is the pulse's e.i.r.p., from the "
            "free-space field in the main beam, less the declared gain.",
            "Radar có anten liền không có cổng để đo P. P là e.i.r.p. của xung, tính từ cường độ trường trong không "
            "gian tự do ở búp sóng chính, trừ đi độ tăng ích công bố.",
        ),
    ),
    Interpretation(
        "47-domain",
        "provisional",
        Text(
            "The spurious domain begins 2.5 Bn from the centre (note 15); 2.5 BL if Bn < BL; 1.5 Bn + BU if Bn > BU. "
            "BL and BU by centre frequency: to 150 kHz, 250 Hz and 10 kHz; 30 MHz, 4 and 100 kHz; 1 GHz, 25 kHz and "
            "10 MHz; 3 GHz, 100 kHz and 50 MHz; 10 GHz, 100 kHz and 100 MHz; 15 GHz, 300 kHz and 250 MHz; "
            "26 GHz, 500 kHz and 500 MHz; above, 1 and 500 MHz.",
            "Miền phát xạ giả bắt đầu cách tần số trung tâm 2,5 Bn (chú thích 15); 2,5 BL nếu Bn < BL; 1,5 Bn + BU nếu "
            "Bn > BU. BL và BU theo tần số trung tâm: đến 150 kHz, 250 Hz và 10 kHz; 30 MHz, 4 và 100 kHz; 1 GHz, "
            "25 kHz và 10 MHz; 3 GHz, 100 kHz và 50 MHz; 10 GHz, 100 kHz và 100 MHz; 15 GHz, 300 kHz và 250 MHz; "
            "26 GHz, 500 kHz và 500 MHz; cao hơn, 1 và 500 MHz.",
        ),
    ),
    Interpretation(
        "47-range",
        "provisional",
        Text(
            "B.7 prints 9 kHz to 110 GHz. The scan covers the practical range of ITU-R SM.329, to which B.8 refers. "
            "By carrier: to 100 MHz, 9 kHz to 1 GHz; 300 MHz, 9 kHz to the 10th harmonic; 600 MHz, 30 MHz to 3 GHz; "
            "5.2 GHz, 30 MHz to the 5th; 13 GHz, 30 MHz to 26 GHz; above, 30 MHz to the 2nd.",
            "B.7 in dải 9 kHz đến 110 GHz. Phép quét dùng dải thực tế của ITU-R SM.329 mà B.8 dẫn chiếu. Theo sóng "
            "mang: đến 100 MHz, 9 kHz ÷ 1 GHz; 300 MHz, 9 kHz đến hài bậc 10; 600 MHz, 30 MHz ÷ 3 GHz; 5,2 GHz, "
            "30 MHz đến hài bậc 5; 13 GHz, 30 MHz ÷ 26 GHz; cao hơn, 30 MHz đến hài bậc 2.",
        ),
    ),
    Interpretation(
        "47-cabinet",
        "provisional",
        Text(
            "B.3 gives no method. The cabinet's e.r.p., from 30 MHz up, is held to the spurious level, as if the "
            "antenna were a dipole; bursts and pulses are read at their peak. Or a named person confirms the "
            "manufacturer's evidence.",
            "B.3 không nêu phương pháp đo. E.r.p. của vỏ máy, từ 30 MHz trở lên, được so với mức phát xạ giả, coi ăng "
            "ten là lưỡng cực; cụm và xung được đọc ở mức đỉnh. Hoặc một người có nêu tên xác nhận tài liệu của nhà "
            "sản xuất.",
        ),
    ),
    Interpretation(
        "47-annex-2",
        "mended",
        Text(
            "Annex 2's lost formulas: M = B/2 for telegraphy; M = N/2 for fax, and Bn = C + N/2 + DK on a sub-carrier; "
            "Bn = 2K/t for pulses. The FM-FDM factor is 3.76 × 10^((X + k log Nc)/20), with (X, k) = (2.6, 2) from 12 "
            "channels, (−1, 4) from 60 and (−15, 10) from 240; below 12 it is declared. Designators round half up.",
            "Các công thức bị mất trong Phụ lục 2: M = B/2 cho điện báo; M = N/2 cho fax, và Bn = C + N/2 + DK khi có "
            "sóng mang phụ; Bn = 2K/t cho xung. Hệ số nhân FM-FDM là 3,76 × 10^((X + k log Nc)/20), với (X; k) = "
            "(2,6; 2) từ 12 kênh, (−1; 4) từ 60 và (−15; 10) từ 240; dưới 12 kênh thì theo công bố. Ký hiệu được làm "
            "tròn lên từ 5.",
        ),
    ),
    Interpretation(
        "47-annexes",
        "provisional",
        Text(
            "3.2 f names items a to e only. Annexes 4 and 5 are normative, so they count too for the stations that "
            "they cover.",
            "Mục 3.2 f chỉ nêu các điểm a đến e. Phụ lục 4 và 5 là quy định, nên cũng được tính cho các đài thuộc "
            "phạm vi của chúng.",
        ),
    ),
    Interpretation(
        "47-degrees",
        "mended",
        Text(
            "A trailing 0 on an angle is a degree sign: 0.5°, 1.5°, 3°, 5°, 7°, 9.2°, 48°, 180°.",
            "Chữ số 0 ở cuối một góc là ký hiệu độ: 0,5°; 1,5°; 3°; 5°; 7°; 9,2°; 48°; 180°.",
        ),
    ),
    Interpretation(
        "47-pointing",
        "provisional",
        Text(
            "From 1 to 10 GHz, 4.4 provides for a station that does not keep the angle of 4.2. "
            "That is then a remark, and 4.4 decides.",
            "Trong băng 1 ÷ 10 GHz, mục 4.4 dành cho đài không giữ được góc lệch của mục 4.2. "
            "Khi đó mục 4.2 chỉ được ghi chú, và mục 4.4 quyết định.",
        ),
    ),
    Interpretation(
        "47-horizon",
        "provisional",
        Text(
            "4.7 and 4.9 limit the e.i.r.p. towards the horizon, as 4.8 implies, and θ is the horizon's elevation.",
            "Mục 4.7 và 4.9 giới hạn e.i.r.p. theo hướng chân trời, như mục 4.8 ngụ ý; θ là góc ngẩng của chân trời.",
        ),
    ),
    Interpretation(
        "47-off-axis",
        "as-printed",
        Text(
            "Table 5-1's third row has 42 and Table 5-2's last has 14, where continuity gives 45 and 17. "
            "The print is the stricter.",
            "Dòng thứ ba của Bảng 5-1 là 42 và dòng cuối của Bảng 5-2 là 14, trong khi để liên tục phải là 45 và 17. "
            "Giá trị in là mức nghiêm ngặt hơn.",
        ),
    ),
    Interpretation(
        "47-fm-tv",
        "provisional",
        Text(
            "FM television with energy dispersal is held to Table 5-1 plus 3 dB and to Table 5-2; "
            "without it, to Table 5-3 alone.",
            "FM-TV có phân tán năng lượng phải đáp ứng Bảng 5-1 cộng 3 dB và Bảng 5-2; "
            "không phân tán năng lượng thì chỉ áp dụng Bảng 5-3.",
        ),
    ),
    Interpretation(
        "47-frequencies",
        "mended",
        Text(
            "Annex 5: 5.5.2 means 2182 kHz, 5.7.5 means 156 to 174 MHz, and 5.9.5 means 4000 to 27500 kHz.",
            "Phụ lục 5: mục 5.5.2 là 2182 kHz, mục 5.7.5 là 156 ÷ 174 MHz, và mục 5.9.5 là 4000 ÷ 27500 kHz.",
        ),
    ),
    Interpretation(
        "47-direction-finding",
        "provisional",
        Text(
            "5.5.1 names no band. It is applied to direction finders that work between 405 and 535 kHz.",
            "Mục 5.5.1 không nêu băng tần. Mục này được áp dụng cho trạm định hướng làm việc trong dải 405 ÷ 535 kHz.",
        ),
    ),
    Interpretation(
        "47-survival-craft",
        "provisional",
        Text(
            "5.7.3 to 5.7.5 speak of rescue aircraft, and are applied to survival craft stations (1.3.15). "
            "5.7.3 asks for 156.8 MHz “or” another frequency, which any such set has: 156.8 MHz is required.",
            "Mục 5.7.3 đến 5.7.5 nói về máy bay cứu nạn, và được áp dụng cho đài tàu cứu nạn (1.3.15). Mục 5.7.3 yêu "
            "cầu 156,8 MHz “hoặc” một tần số khác, điều mà máy nào cũng có: ở đây bắt buộc có 156,8 MHz.",
        ),
    ),
)
