"""What a driver's settings are called in a message."""

from __future__ import annotations

from pytest_qcvn.rf.text import Text

_NAMES = {
    "AM": Text("AM depth", "độ sâu điều biên"),
    "FM": Text("FM deviation", "độ di tần"),
    "am": Text("AM", "điều biên"),
    "am_amount": Text("AM depth", "độ sâu điều biên"),
    "am_tone": Text("AM tone", "tần số điều biên"),
    "amplitude": Text("amplitude", "biên độ"),
    "attenuation": Text("attenuation", "suy hao"),
    "averaging": Text("averaging", "kiểu lấy trung bình"),
    "centre": Text("centre", "tần số trung tâm"),
    "channel": Text("channel", "kênh"),
    "count": Text("count", "số lần quét"),
    "counter_resolution": Text("counter resolution", "độ phân giải của bộ đếm"),
    "coupling": Text("coupling", "kiểu ghép"),
    "detector": Text("detector", "bộ tách sóng"),
    "dwell": Text("dwell", "thời gian dừng"),
    "filter": Text("filter", "bộ lọc"),
    "fm": Text("FM", "điều tần"),
    "fm_amount": Text("FM deviation", "độ di tần"),
    "fm_tone": Text("FM tone", "tần số điều tần"),
    "frequency": Text("frequency", "tần số"),
    "function": Text("function", "chức năng"),
    "gate": Text("gate", "thời gian cổng"),
    "gate_source": Text("gate source", "nguồn cổng"),
    "input": Text("input", "đầu vào"),
    "level": Text("level", "mức"),
    "notch": Text("notch", "tần số bộ lọc chặn"),
    "offset": Text("offset", "độ lệch"),
    "output": Text("output", "đầu ra"),
    "points": Text("points", "số điểm"),
    "range": Text("range", "thang đo"),
    "rate": Text("rate", "tốc độ lấy mẫu"),
    "rbw": Text("rbw", "RBW"),
    "receiver_detector": Text("receiver detector", "bộ tách sóng của máy thu"),
    "running": Text("start switch", "công tắc chạy"),
    "scheme": Text("modulation", "kiểu điều chế"),
    "set_point": Text("set point", "nhiệt độ đặt"),
    "source": Text("source", "nguồn"),
    "span": Text("span", "dải quét"),
    "start": Text("start", "tần số đầu"),
    "stop": Text("stop", "tần số cuối"),
    "temperature_unit": Text("temperature unit", "đơn vị nhiệt độ"),
    "time": Text("sweep time", "thời gian quét"),
    "time_position": Text("time position", "vị trí trên trục thời gian"),
    "time_range": Text("time range", "dải thời gian"),
    "tone": Text("tone", "tần số âm tần"),
    "trigger_level": Text("trigger level", "mức kích hoạt"),
    "trigger_slope": Text("trigger slope", "sườn kích hoạt"),
    "trigger_source": Text("trigger source", "nguồn kích hoạt"),
    "unit": Text("unit", "đơn vị"),
    "voltage": Text("voltage", "điện áp"),
    "weighting": Text("weighting", "bộ lọc trọng số"),
}


def setting_name(key: str) -> Text:
    """For a key of a dialect's `commands`. One that is not listed here is quoted as the key."""
    return _NAMES.get(key, Text(key.replace("_", " "), f"`{key}`"))
