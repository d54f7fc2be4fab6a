"""The symbols of a class of emission: Annex 1, 1.8 and 1.9."""

from __future__ import annotations

from dataclasses import dataclass

from pytest_qcvn.api import Text


@dataclass(frozen=True)
class Position:
    ordinal: Text
    name: Text
    meanings: dict[str, Text]


_OTHER = Text("any other case", "trường hợp khác")
_UNUSED = Text("not stated", "không dùng")
_COMBINED = Text("a combination of the other kinds", "tổ hợp các loại khác")

_MODULATION = {
    "N": Text("unmodulated carrier", "sóng mang không điều chế"),
    "A": Text("amplitude, double sideband", "điều biên, song biên"),
    "H": Text("single sideband, full carrier", "đơn biên, sóng mang đủ"),
    "R": Text("single sideband, reduced or variable carrier", "đơn biên, sóng mang giảm hoặc biến đổi"),
    "J": Text("single sideband, suppressed carrier", "đơn biên, loại bỏ sóng mang"),
    "B": Text("independent sidebands", "các biên độc lập"),
    "C": Text("vestigial sideband", "biên sót"),
    "F": Text("frequency modulation", "điều tần"),
    "G": Text("phase modulation", "điều pha"),
    "D": Text("amplitude and angle, together or in turn", "điều biên và điều góc, đồng thời hoặc lần lượt"),
    "P": Text("unmodulated pulses", "dãy xung không điều chế"),
    "K": Text("pulses modulated in amplitude", "dãy xung điều biên"),
    "L": Text("pulses modulated in width", "dãy xung điều chế độ rộng"),
    "M": Text("pulses modulated in position or phase", "dãy xung điều chế vị trí hoặc pha"),
    "Q": Text("pulses whose carrier is angle-modulated", "dãy xung có sóng mang điều góc trong xung"),
    "V": Text("pulses modulated in several or other ways", "dãy xung điều chế kết hợp hoặc theo cách khác"),
    "W": Text("two or more of amplitude, angle and pulse", "kết hợp từ hai loại: điều biên, điều góc, điều xung"),
    "X": _OTHER,
}
_SIGNAL = {
    "0": Text("none", "không có"),
    "1": Text("one digital channel, with no sub-carrier", "một kênh số, không dùng sóng mang phụ"),
    "2": Text("one digital channel, on a sub-carrier", "một kênh số, dùng sóng mang phụ"),
    "3": Text("one analogue channel", "một kênh tương tự"),
    "7": Text("two or more digital channels", "hai hoặc nhiều kênh số"),
    "8": Text("two or more analogue channels", "hai hoặc nhiều kênh tương tự"),
    "9": Text("digital and analogue channels together", "hỗn hợp kênh số và kênh tương tự"),
    "X": _OTHER,
}
_INFORMATION = {
    "N": Text("none", "không có"),
    "A": Text("telegraphy, received by ear", "điện báo thu bằng tai"),
    "B": Text("telegraphy, received automatically", "điện báo thu tự động"),
    "C": Text("facsimile", "fax"),
    "D": Text("data, telemetry or telecommand", "số liệu, đo xa, điều khiển xa"),
    "E": Text("telephony, including sound broadcasting", "thoại, kể cả phát thanh"),
    "F": Text("television (video)", "truyền hình (video)"),
    "W": _COMBINED,
    "X": _OTHER,
}
_DETAILS = {
    "A": Text("two-condition code, elements differing in number or length", "mã hai điều kiện, phần tử khác nhau"),
    "B": Text(
        "two-condition code, equal elements, no error correction", "mã hai điều kiện, phần tử đều, không sửa sai"
    ),
    "C": Text("two-condition code, equal elements, error correction", "mã hai điều kiện, phần tử đều, có sửa sai"),
    "D": Text("four-condition code, one element to a condition", "mã bốn điều kiện, mỗi điều kiện một phần tử"),
    "E": Text("multi-condition code, one element to a condition", "mã đa điều kiện, mỗi điều kiện một phần tử"),
    "F": Text("multi-condition code, one character to a combination", "mã đa điều kiện, mỗi tổ hợp một ký tự"),
    "G": Text("sound of broadcast quality, mono", "âm thanh chất lượng phát thanh, đơn âm"),
    "H": Text("sound of broadcast quality, stereo or more", "âm thanh chất lượng phát thanh, stereo hoặc đa kênh"),
    "J": Text("sound of commercial quality", "âm thanh chất lượng thương mại"),
    "K": Text("commercial sound, inverted or band-split", "âm thanh thương mại, đảo tần số hoặc tách băng"),
    "L": Text("commercial sound, with a level-control signal", "âm thanh thương mại, có tín hiệu điều khiển mức"),
    "M": Text("monochrome picture", "hình ảnh đơn sắc"),
    "N": Text("colour picture", "hình ảnh màu"),
    "W": _COMBINED,
    "X": _OTHER,
    "-": _UNUSED,
}
_MULTIPLEXING = {
    "N": Text("none", "không ghép kênh"),
    "C": Text("code division", "phân chia theo mã"),
    "F": Text("frequency division", "phân chia theo tần số"),
    "T": Text("time division", "phân chia theo thời gian"),
    "W": Text("frequency and time division", "phân chia theo tần số và thời gian"),
    "X": _OTHER,
    "-": _UNUSED,
}

POSITIONS = (
    Position(Text("first", "thứ nhất"), Text("modulation", "loại điều chế"), _MODULATION),
    Position(Text("second", "thứ hai"), Text("modulating signal", "tín hiệu điều chế"), _SIGNAL),
    Position(Text("third", "thứ ba"), Text("information", "loại thông tin"), _INFORMATION),
    Position(Text("fourth", "thứ tư"), Text("details of the signal", "chi tiết về tín hiệu"), _DETAILS),
    Position(Text("fifth", "thứ năm"), Text("multiplexing", "ghép kênh"), _MULTIPLEXING),
)
