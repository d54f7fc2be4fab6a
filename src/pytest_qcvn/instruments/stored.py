"""Settings that change a reading and may outlive a reset, such as a level offset or a transducer table."""

from __future__ import annotations

from dataclasses import dataclass

from pytest_qcvn.instruments.link import OVERLOAD
from pytest_qcvn.rf.text import Text, join, say

LEVEL_OFFSET = Text("level offset", "độ lệch mức")
FREQUENCY_OFFSET = Text("frequency offset", "độ lệch tần số")
EXTERNAL_GAIN = Text("external gain", "độ khuếch đại ngoài")
CORRECTIONS = Text("correction tables", "bảng hiệu chỉnh")
TRANSDUCER = Text("transducer factor", "hệ số chuyển đổi")
PREAMPLIFIER = Text("preamplifier", "bộ tiền khuếch đại")
INPUT = Text("input", "đầu vào")
IMPEDANCE = Text("impedance", "trở kháng")
TRIGGER = Text("trigger", "nguồn kích hoạt")
UNIT = Text("unit", "đơn vị")
REFERENCE = Text("frequency reference", "chuẩn tần số")
MATH = Text("math function", "hàm tính toán")
DUTY_CYCLE = Text("duty cycle correction", "hiệu chỉnh hệ số làm việc")
LOW_PASS = Text("low-pass filter", "bộ lọc thông thấp")
RELATIVE = Text("relative reading", "số đo tương đối")
PULSE_MODULATION = Text("pulse modulation", "điều chế xung")
AM_SOURCE = Text("AM source", "nguồn điều biên")
FM_SOURCE = Text("FM source", "nguồn điều tần")
FREQUENCY_MODE = Text("frequency mode", "chế độ tần số")
BAR_GRAPH = Text("coupling of the bar graph to the trace", "liên kết thanh đo với vết phổ")
LOAD = Text("load", "tải")
DC_OFFSET = Text("d.c. offset", "độ lệch một chiều")


@dataclass(frozen=True)
class Stored:
    name: Text
    header: str  # with a question mark, it is the query
    neutral: str | float | None  # None for one that is the lab's choice, and is only recorded
    clear: tuple[str, ...] = ()  # where header and value do not do it; {found} is what was read
    spellings: tuple[tuple[str, str], ...] = ()  # a reply, and the word that it stands for

    def meaning(self, reply: str) -> str:
        reply = reply.strip("\"' ")
        return dict(self.spellings).get(reply.upper(), reply)

    def commands(self, found: str) -> list[str]:
        value = f"{self.neutral:g}" if isinstance(self.neutral, float) else self.neutral
        return [line.format(found=found) for line in self.clear] or [f"{self.header} {value}"]

    def is_neutral(self, found: str) -> bool:
        if isinstance(self.neutral, str):
            word = {"1": "ON", "0": "OFF"}.get(found, found).upper()
            return word.startswith(self.neutral) if self.neutral else not word
        try:
            return self.neutral is None or abs(float(found) - self.neutral) <= 1e-6 * max(abs(self.neutral), 1)
        except ValueError:
            return False

    def shown(self, found: str) -> Text:
        if self.neutral == "OFF":
            found = {"1": "ON", "0": "OFF"}.get(found, found)
        try:
            value: str | float = float(found)
        except ValueError:
            value = found or "OFF"
        if value == OVERLOAD:
            value = "INF"
        return say("{name} {value}", "{name} {value}", name=self.name, value=value)


def notes(read: list[Text], cleared: list[Text], unread: list[Text]) -> tuple[Text, ...]:
    """For the record and the report."""
    templates = (
        (read, "read back: {x}", "đã đọc lại: {x}"),
        (cleared, "left from earlier work, and cleared: {x}", "còn lại từ lần dùng trước, đã xóa: {x}"),
        (unread, "could not be read or cleared: {x}", "không đọc hoặc xóa được: {x}"),
    )
    return tuple(say(en, vi, x=join(items, ", ")) for items, en, vi in templates if items)
