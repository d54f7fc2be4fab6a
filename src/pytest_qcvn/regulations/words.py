"""The names of quantities that several regulations limit."""

from __future__ import annotations

from pytest_qcvn.rf.text import Text

__all__ = [
    "CABINET_RADIATION",
    "FREQUENCY_ERROR",
    "HUMIDITY",
    "LOAD_RETURN_LOSS",
    "MAINS_FREQUENCY",
    "MEAN_POWER",
    "OPERATING_FREQUENCY",
    "OUT_OF_BAND_EMISSION",
    "PRESSURE",
    "SPURIOUS_EMISSION",
    "SUPPLY_VOLTAGE",
    "TEMPERATURE",
]

MEAN_POWER = Text("mean power", "công suất trung bình")
FREQUENCY_ERROR = Text("frequency error", "sai số tần số")
SPURIOUS_EMISSION = Text("spurious emission", "phát xạ giả")
OUT_OF_BAND_EMISSION = Text("out-of-band emission", "phát xạ ngoài băng")
CABINET_RADIATION = Text("cabinet radiation", "bức xạ vỏ máy")
OPERATING_FREQUENCY = Text("operating frequency", "tần số hoạt động")

TEMPERATURE = Text("temperature", "nhiệt độ")
HUMIDITY = Text("relative humidity", "độ ẩm tương đối")
PRESSURE = Text("air pressure", "áp suất không khí")
SUPPLY_VOLTAGE = Text("supply voltage", "điện áp nguồn")
MAINS_FREQUENCY = Text("mains frequency", "tần số nguồn điện lưới")
LOAD_RETURN_LOSS = Text("return loss of the load", "suy hao phản hồi của tải đo")
