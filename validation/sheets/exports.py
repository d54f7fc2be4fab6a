"""A screen as the file that its analyser saves."""

from __future__ import annotations

from pytest_qcvn.rf.units import Array
from validation.sheets.station import Sweep
from validation.world import Keys

_ROHDE_DETECTORS = {"peak": "MAX PEAK", "rms": "RMS", "quasi-peak": "QUASI PEAK"}
_KEYSIGHT_DETECTORS = {"peak": "Peak", "rms": "Average", "quasi-peak": "Quasi Peak"}


def export(identity: str, stem: str, sweep: Sweep, levels: Array, offset: float = 0.0) -> tuple[Keys, str]:
    """What the sheet says of the file, and its text. `offset` is the analyser's level offset in dB."""
    maker, model, *_ = identity.split(",")
    if maker.startswith("Rohde"):
        return {"file": f"{stem}.DAT"}, _rohde(model, sweep, offset) + _rows(sweep, levels + offset, ";")
    if maker.startswith("Agilent"):
        return {"file": f"{stem}.csv"}, _keysight(model, sweep, offset) + _rows(sweep, levels + offset, ",")
    return bare(stem, sweep, levels + offset)


def bare(stem: str, sweep: Sweep, levels: Array) -> tuple[Keys, str]:
    """Two columns with no header, whose settings the sheet states."""
    stated = {"rbw": f"{sweep.rbw:.0f} Hz", "detector": sweep.detector, "unit": "dBm", "frequency_unit": "Hz"}
    return {"file": f"{stem}.csv", **stated}, _rows(sweep, levels, ",")


def _rows(sweep: Sweep, levels: Array, separator: str) -> str:
    row = "%.3f;%.2f;\n" if separator == ";" else "%.3f,%.2f\n"
    return "".join([row % point for point in zip(sweep.x.tolist(), levels.tolist(), strict=True)])


def _rohde(model: str, sweep: Sweep, offset: float) -> str:
    return f"""Type;{model};
Version;1.00;
Mode;ANALYZER;
Preamplifier;{"ON" if sweep.preamplifier else "OFF"};
Transducer;OFF;
Center Freq;{(sweep.start + sweep.stop) / 2:.6f};Hz
Freq Offset;0.000000;Hz
Span;{sweep.stop - sweep.start:.6f};Hz
x-Axis;LIN;
Start;{sweep.start:.6f};Hz
Stop;{sweep.stop:.6f};Hz
Ref Level;{sweep.attenuation - 10 + offset:.6f};dBm
Level Offset;{offset:.6f};dB
Ref Position;100.000000;%
y-Axis;LOG;
Level Range;100.000000;dB
Rf Att;{sweep.attenuation:.6f};dB
RBW;{sweep.rbw:.6f};Hz
VBW;{sweep.video * sweep.rbw:.6f};Hz
SWT;{sweep.seconds:.6f};s
Trace Mode;{"MAX HOLD" if sweep.count > 1 else "CLR/WRITE"};
Detector;{_ROHDE_DETECTORS[sweep.detector]};
Sweep Count;{sweep.count};
Trace 1:;;
x-Unit;Hz;
y-Unit;dBm;
Values;{sweep.points};
"""


def _keysight(model: str, sweep: Sweep, offset: float) -> str:
    return f"""Trace
Swept SA
A.13.15,{model}
526 EMC ,01
Segment,0
Number of Points,{sweep.points}
Sweep Time,{sweep.seconds:.6f}
Start Frequency,{sweep.start:.3f}
Stop Frequency,{sweep.stop:.3f}
Average Count,{sweep.count}
Average Type,{"Power(RMS)" if sweep.detector == "rms" else "Voltage"}
RBW,{sweep.rbw:.0f}
RBW Filter,Gaussian
RBW Filter BW,{"6dB" if sweep.six_db else "3dB"}
VBW,{sweep.video * sweep.rbw:g}
Sweep Type,Swept
X Axis Scale,Lin
PreAmp State,{"On" if sweep.preamplifier else "Off"}
PreAmp Band,Low
Trigger Source,Free
RF Coupling,DC
Input,RF
Attenuation,{sweep.attenuation:g}
Ref Level Offset,{offset:.2f}
External Gain,0
Trace Type,{"Maxhold" if sweep.count > 1 else "Clearwrite"}
Detector,{_KEYSIGHT_DETECTORS[sweep.detector]}
Trace Math,Off
Normalize,Off
Trace Name,Trace1
X Axis Units,Hz
Y Axis Units,dBm
DATA
"""
