"""What roles and the parts of a path are called to the operator."""

from __future__ import annotations

from pytest_qcvn.files.lab.signal_paths import SignalPath
from pytest_qcvn.rf.text import Text, as_text

_VIETNAMESE = {
    "analyzer": "máy phân tích phổ",
    "audio_analyzer": "máy phân tích âm tần",
    "audio_generator": "máy tạo tín hiệu âm tần",
    "chamber": "tủ nhiệt",
    "counter": "máy đếm tần",
    "error_counter": "máy đếm lỗi",
    "generator": "máy tạo tín hiệu",
    "generator_2": "máy tạo tín hiệu 2",
    "generator_3": "máy tạo tín hiệu 3",
    "mast": "cột ăng ten",
    "oscilloscope": "máy hiện sóng",
    "power_meter": "máy đo công suất",
    "supply": "nguồn cấp điện",
    "turntable": "bàn xoay",
    "amplifier": "bộ khuếch đại",
    "antenna": "ăng ten",
    "attenuator": "bộ suy hao",
    "cable": "cáp",
    "coupler": "bộ ghép",
    "filter": "bộ lọc",
    "loop": "ăng ten vòng",
    "probe": "đầu dò",
}


def named(key: str) -> Text:
    """In English it is the bench file's key, as it is in both languages for a role of somebody's own."""
    return Text(key, _VIETNAMESE.get(key, key))


def chain_of(path: SignalPath, arrow: str) -> Text:
    parts = [as_text(element.name) if element.name else named(element.kind) for element in path.elements]
    return Text(arrow.join(part.en for part in parts), arrow.join(part.vi for part in parts))
