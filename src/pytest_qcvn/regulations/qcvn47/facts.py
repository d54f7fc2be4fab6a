"""The facts that a declaration must state where they decide what applies."""

from __future__ import annotations

from typing import NamedTuple

from pytest_qcvn.api import Help, Text


class Fact(NamedTuple):
    form: Text  # what to write
    question: Help  # that it answers


_FLAG, _ANGLE = Text("yes or no", "có hoặc không"), Text("an angle", "một góc")
FACTS = {
    "direct_printing": Fact(
        _FLAG,
        Help(
            "is it used for direct-printing telegraphy or data?",
            "thiết bị có dùng cho điện báo in trực tiếp hoặc truyền số liệu không?",
        ),
    ),
    "telegraph_keying": Fact(
        Text("frequency, phase or amplitude", "frequency, phase hoặc amplitude"),
        Help("how is the telegraph signal keyed?", "tín hiệu điện báo được manip theo cách nào?"),
    ),
    "installed": Fact(Text("a date", "một ngày"), Help("when was it installed?", "thiết bị được lắp đặt khi nào?")),
    "selective_calling": Fact(
        _FLAG, Help("is it used for digital selective calling?", "thiết bị có dùng cho gọi chọn số không?")
    ),
    "reserve": Fact(
        _FLAG,
        Help(
            "does this emergency transmitter stand in for the main one?",
            "máy phát khẩn cấp này có làm dự bị cho máy phát chính không?",
        ),
    ),
    "north_america": Fact(
        _FLAG, Help("is it for a North American country?", "thiết bị có dành cho một nước Bắc Mỹ không?")
    ),
    "route_band": Fact(
        _FLAG,
        Help(
            "is the band allocated to the aeronautical mobile (R) service alone?",
            "băng tần có được phân chia riêng cho nghiệp vụ di động hàng không (R) không?",
        ),
    ),
    "international": Fact(
        _FLAG, Help("does the aircraft fly international services?", "tàu bay có khai thác quốc tế không?")
    ),
    "radiobeacon": Fact(_FLAG, Help("is it a radiobeacon?", "đây có phải phao vô tuyến không?")),
    "small_craft": Fact(
        _FLAG,
        Help(
            "is it on a small craft in or near coastal waters?",
            "thiết bị có đặt trên xuồng nhỏ ở trong hoặc gần vùng ven biển không?",
        ),
    ),
    "portable": Fact(_FLAG, Help("is it hand-portable?", "đây có phải thiết bị xách tay không?")),
    "local_relay": Fact(
        _FLAG,
        Help(
            "is it fed by another television station, or does it serve a small community?",
            "đài có nhận tín hiệu từ đài truyền hình khác, hoặc phục vụ một khu vực nhỏ không?",
        ),
    ),
    "system_m": Fact(_FLAG, Help("is it for system M (NTSC)?", "thiết bị có dùng cho hệ M (NTSC) không?")),
    "multi_hop": Fact(
        _FLAG,
        Help(
            "is it part of a multi-hop relay with direct frequency conversion?",
            "thiết bị có thuộc tuyến chuyển tiếp nhiều bước nhảy, đổi tần trực tiếp không?",
        ),
    ),
    "channel_spacing": Fact(
        Text("a frequency, such as 25 kHz", "một tần số, ví dụ 25 kHz"),
        Help("how far apart are its channels?", "các kênh cách nhau bao nhiêu?"),
    ),
    "on_board": Fact(
        _FLAG, Help("is it for on-board communication?", "thiết bị có dùng cho thông tin trên boong tàu không?")
    ),
    "unassigned": Fact(
        _FLAG,
        Help(
            "does this radar have a band, and no frequency of its own?",
            "có phải radar này chỉ có băng tần, không được ấn định tần số riêng không?",
        ),
    ),
    "octave_range": Fact(
        _FLAG,
        Help(
            "can it work on frequencies an octave or more apart?",
            "thiết bị có làm việc được ở các tần số cách nhau từ một quãng tám trở lên không?",
        ),
    ),
    "deep_space": Fact(
        _FLAG,
        Help(
            "is it a space research station for deep space?",
            "đây có phải đài nghiên cứu vũ trụ cho không gian xa không?",
        ),
    ),
    "shared_band": Fact(
        _FLAG,
        Help(
            "do terrestrial and space services share this band?",
            "nghiệp vụ mặt đất và nghiệp vụ không gian có dùng chung băng này không?",
        ),
    ),
    "relay_system": Fact(_FLAG, Help("is it a relay system?", "đây có phải hệ thống chuyển tiếp không?")),
    "space_research": Fact(
        _FLAG, Help("is it in the space research service?", "đài có thuộc nghiệp vụ nghiên cứu vũ trụ không?")
    ),
    "radiodetermination_satellite": Fact(
        _FLAG,
        Help(
            "is it in the radiodetermination-satellite service?",
            "đài có thuộc nghiệp vụ vô tuyến xác định qua vệ tinh không?",
        ),
    ),
    "fixed_satellite": Fact(
        _FLAG, Help("is it in the fixed-satellite service?", "đài có thuộc nghiệp vụ vệ tinh cố định không?")
    ),
    "geostationary": Fact(
        _FLAG, Help("does it work in a geostationary network?", "đài có làm việc trong mạng địa tĩnh không?")
    ),
    "energy_dispersal": Fact(
        _FLAG,
        Help(
            "does this FM television carrier have energy dispersal?",
            "sóng mang truyền hình FM này có phân tán năng lượng không?",
        ),
    ),
    "direction_finder": Fact(_FLAG, Help("is it a direction-finding station?", "đây có phải trạm định hướng không?")),
    "carrier_offset": Fact(
        Text("a frequency, such as -1400 Hz for the upper sideband", "một tần số, ví dụ -1400 Hz cho dải biên trên"),
        Help("where is the carrier from the centre?", "sóng mang lệch bao nhiêu so với tần số trung tâm?"),
    ),
    "radar": Fact(
        Text(
            "its pulse, as in {pulse: 1 us, period: 1 ms}, with a `chip` or a `chirp` if it has one",
            "xung, ví dụ {pulse: 1 us, period: 1 ms}, kèm `chip` hoặc `chirp` nếu có",
        ),
        Help("which pulses does the radar send?", "radar phát những xung nào?"),
    ),
    "antenna_gain": Fact(
        Text("a gain, such as 38 dBi", "độ tăng ích, ví dụ 38 dBi"),
        Help("what is the gain of the main beam?", "độ tăng ích của búp chính là bao nhiêu?"),
    ),
    "orbit_separation": Fact(
        _ANGLE,
        Help(
            "how far from the geostationary orbit does the main beam point?",
            "búp chính hướng lệch bao nhiêu so với quỹ đạo địa tĩnh?",
        ),
    ),
    "elevation": Fact(
        _ANGLE,
        Help("what is the lowest elevation of the main beam?", "góc ngẩng thấp nhất của búp chính là bao nhiêu?"),
    ),
    "horizon": Fact(
        _ANGLE,
        Help(
            "what is the elevation of the horizon, seen from the antenna?",
            "góc ngẩng của đường chân trời, nhìn từ anten, là bao nhiêu?",
        ),
    ),
    "locating_signals": Fact(_FLAG, Help("does it send locating signals?", "thiết bị có phát tín hiệu định vị không?")),
}


def asks(name: str) -> Help:
    return FACTS[name].question
