"""Reading an analyser's replies: traces, and the bits of its status registers."""

from __future__ import annotations

import numpy as np

from pytest_qcvn.instruments.link import OVERLOAD
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import Array

_NOISE_STEP = 0.01  # dB
INPUT_OVERLOAD = Text("its input is overloaded", "đầu vào bị quá tải")
IF_OVERLOAD = Text("its i.f. stage is overloaded", "tầng trung tần bị quá tải")
OVER_RANGE = Text("a level is over its range", "có mức vượt dải đo")
HELD_OVERLOAD = Text("it was overloaded during max hold", "máy bị quá tải trong khi giữ đỉnh")
UNCALIBRATED = say(
    "shows that its reading is uncalibrated",
    "báo số đo chưa được hiệu chuẩn",
    remedy=(
        "run its self-alignment, and look for a message on its screen",
        "hãy chạy tự căn chỉnh và xem thông báo trên màn hình",
    ),
)
DISCONNECTED = say(
    "has disconnected its input to protect it from a strong signal",
    "đã ngắt đầu vào để bảo vệ khỏi tín hiệu mạnh",
    remedy=(
        "add an attenuator, then reconnect the input on its front panel or with INP:ATT:PROT:RES",
        "hãy thêm bộ suy hao, rồi nối lại đầu vào trên mặt máy hoặc bằng lệnh INP:ATT:PROT:RES",
    ),
)


def from_block(data: bytes) -> Array:
    return np.frombuffer(data, "<f4", len(data) // 4)


def from_text(reply: str) -> Array:
    """Numbers between commas, perhaps after a block's header and before one comma more; none if it is not that."""
    if reply[0] == "#" and reply[1:2].isdigit():
        reply = reply[2 + int(reply[1]) :]
    try:
        return np.array(reply.replace("\0", "").rstrip(", ").split(","), dtype=np.float32)
    except ValueError:
        return np.zeros(0)


def is_noisy(levels: Array) -> bool:
    """True if many neighbouring points go up and down by turns, as noise does and a steady signal does not."""
    steps = np.diff(levels)
    turns = (steps[1:] * steps[:-1] < 0) & (np.abs(steps[1:]) > _NOISE_STEP)
    return bool(np.count_nonzero(turns) > len(levels) / 10)


def without_infinity(levels: Array, ceiling: float) -> tuple[Array, bool]:
    """With `ceiling` for each point that is SCPI's infinity, and whether there was one."""
    if not len(levels) or levels.max() < 1000:
        return levels, False
    over = np.isclose(levels, OVERLOAD, rtol=1e-4)
    return np.where(over, ceiling, levels), bool(over.any())
