"""The fixed words, by the key under which a file or a record stores them.

The Vietnamese is model-written, in the regulations' own terms where they have one.
"""

from __future__ import annotations

from pytest_qcvn.rf.text import Text, as_text

DETECTORS = {
    "peak": Text("peak", "đỉnh"),
    "quasi-peak": Text("quasi-peak", "cận đỉnh"),
    "rms": Text("rms", "hiệu dụng"),
    "average": Text("average", "trung bình"),
    "sample": Text("sample", "lấy mẫu"),
}
POLARISATIONS = {"horizontal": Text("horizontal", "ngang"), "vertical": Text("vertical", "đứng")}
ROLES = {
    "analyzer": Text("analyzer", "máy phân tích phổ"),
    "audio_analyzer": Text("audio analyzer", "máy phân tích âm tần"),
    "audio_generator": Text("audio generator", "máy tạo tín hiệu âm tần"),
    "chamber": Text("chamber", "tủ nhiệt"),
    "counter": Text("counter", "máy đếm tần"),
    "error_counter": Text("error counter", "máy đếm lỗi"),
    "generator": Text("generator", "máy tạo tín hiệu"),
    "generator_2": Text("generator 2", "máy tạo tín hiệu 2"),
    "generator_3": Text("generator 3", "máy tạo tín hiệu 3"),
    "mast": Text("mast", "cột ăng ten"),
    "oscilloscope": Text("oscilloscope", "máy hiện sóng"),
    "power_meter": Text("power meter", "máy đo công suất"),
    "supply": Text("supply", "nguồn cấp điện"),
    "turntable": Text("turntable", "bàn xoay"),
}
PATH_ELEMENTS = {
    "amplifier": Text("amplifier", "bộ khuếch đại"),
    "antenna": Text("antenna", "ăng ten"),
    "attenuator": Text("attenuator", "bộ suy hao"),
    "cable": Text("cable", "cáp"),
    "coupler": Text("coupler", "bộ ghép"),
    "filter": Text("filter", "bộ lọc"),
    "loop": Text("loop", "ăng ten vòng"),
    "probe": Text("probe", "đầu dò"),
}
VERDICTS = {
    "pass": Text("Pass", "Đạt"),
    "fail": Text("Fail", "Không đạt"),
    "inconclusive": Text("Inconclusive", "Chưa kết luận"),
    "not-applicable": Text("Not applicable", "Không áp dụng"),
    "remark": Text("Remark", "Ghi nhận"),
    "partly-run": Text("Partly tested", "Chưa đo đủ"),
    "not-run": Text("Not tested", "Chưa đo"),
}
CONCLUSIONS = {
    "conforms": Text("Conforms", "Phù hợp"),
    "does-not-conform": Text("Does not conform", "Không phù hợp"),
    "incomplete": Text("Incomplete", "Chưa đầy đủ"),
    "out-of-scope": Text("Outside the regulation's scope", "Ngoài phạm vi điều chỉnh"),
}
_BY_KEY = DETECTORS | POLARISATIONS | ROLES | PATH_ELEMENTS


def term(key: str) -> Text:
    """The words for a key. One that is not known is somebody's own, such as a cable's name, and stays as it is."""
    return _BY_KEY.get(key) or as_text(key)
