"""What each clause scans. Every limit follows the peak sync power that was measured."""

from __future__ import annotations

from collections.abc import Sequence

from pytest_qcvn.api import (
    NOTHING,
    Band,
    Basis,
    LimitLine,
    Reading,
    Scan,
    Segment,
    Spectrum,
    Text,
    broadcast,
    say,
    subtract,
    table,
    without,
    words,
)
from pytest_qcvn.regulations.tcn68_246 import limits
from pytest_qcvn.regulations.tcn68_246.limits import HIGHEST, LOWEST, MASK_BANDWIDTH, MASK_END
from pytest_qcvn.regulations.tcn68_246.signals import MEAN_BELOW_SYNC
from pytest_qcvn.rf.television import CHANNEL_WIDTH, Channel
from pytest_qcvn.rf.tolerances import RETUNES

ONE_CHANNEL = Text(
    "a transmitter with one channel is never retuned (4.2.3.1)",
    "máy phát chỉ có một kênh nên không điều hưởng lại (mục 4.2.3.1)",
)
TOO_NEAR = Text(
    "the channels are too near for Table 4.1 alone to apply between them: a leak there is held only to the mask",
    "hai kênh quá gần nên giữa chúng không có đoạn chỉ áp dụng Bảng 4.1: rò rỉ ở đó chỉ được so với mặt nạ phổ",
)
_HELD = ("tv-muting", "tv-muting-detector")
ABOUT_CARRIER = 500e3  # to each side of the vision and the sound carrier, where a locked transmitter is not judged


def mean_power(sync: Reading) -> Reading:
    return sync.less("mean below peak sync", MEAN_BELOW_SYNC)


def _watts(sync: Reading) -> float:
    return mean_power(sync).to("W")


def spurious(channel: Channel, sync: Reading) -> Scan:
    """A.1.2's range and bandwidths, less the out-of-band domain."""
    return Scan(
        "spurious",
        broadcast.reference_bands(LOWEST, HIGHEST),
        limits.spurious_line(_watts(sync)),
        "rms",
        excluded=(channel.within(MASK_END),),
        interpretations=("tv-detector",),
    )


def mask(channel: Channel, sync: Reading) -> Scan:
    return Scan(
        "mask",
        (Band(*channel.within(MASK_END), MASK_BANDWIDTH),),
        limits.mask_line(_watts(sync)).shifted(x=channel.centre),
        "rms",
        excluded=(channel.edges,),
        reference=sync.to("dBm"),
        centre=channel.centre,
        interpretations=("tv-detector", "tv-in-channel"),
    )


def are_near(old: Channel, new: Channel) -> bool:
    return abs(new.centre - old.centre) <= 2 * MASK_END


def too_few_retunes(held: Spectrum) -> Text:
    """The departure of a search that was completed with fewer retunes than it takes to catch a rare leak."""
    stated = [trace.acquisition.changes for trace in held.traces if trace.acquisition.changes]
    if held.reservations or not stated or min(stated) >= RETUNES:
        return NOTHING
    return say(
        "only {n} retunes were watched, not {usual}: one leak in twenty is then caught only {p} times in 100",
        "chỉ quan sát {n} lần điều hưởng lại thay vì {usual}: rò rỉ xảy ra một trong hai mươi lần chỉ được phát hiện "
        "với xác suất {p} %",
        n=min(stated),
        usual=int(RETUNES),
        p=round(100 * (1 - (19 / 20) ** min(stated))),
    )


def muting(syncs: Sequence[tuple[Channel, Reading]]) -> tuple[Scan, Scan]:
    """Far from these channels, and beside them. Table 4.1 is taken at the lowest of their powers."""
    watts = min(_watts(sync) for _, sync in syncs)
    domains = tuple(channel.within(MASK_END) for channel, _ in syncs)
    far = Scan(
        "muting",
        broadcast.reference_bands(LOWEST, HIGHEST),
        limits.spurious_line(watts),
        "peak",
        domains,
        interpretations=_HELD,
    )
    level, basis = limits.spurious_level(watts), Basis(table("4.1"), ("tv-power",))
    allowed = [Segment(*span, level, basis) for span in domains]
    for channel, sync in syncs:
        line = limits.mask_line(_watts(sync)).shifted(x=channel.centre, level=sync.to("dBm"))
        allowed += [part for segment in line.segments for part in without(segment, channel.edges)]
    carriers = ((f - ABOUT_CARRIER, f + ABOUT_CARRIER) for c, _ in syncs for f in (c.vision, c.sound))
    whole = min(low for low, _ in domains), max(high for _, high in domains)
    beside = Scan(
        "muting-mask",
        (Band(*whole, MASK_BANDWIDTH),),
        LimitLine(words.OUT_OF_BAND_EMISSION, "dBm", broadcast.most_lenient(allowed)),
        "peak",
        excluded=(*carriers, *subtract(whole, domains)),
        interpretations=_HELD,
    )
    return far, beside


def muted_channel(channel: Channel, sync: Reading) -> Scan:
    """The channel itself with its carriers, once the lock is lost."""
    line = limits.spurious_line(_watts(sync))
    bands = broadcast.reference_bands(*channel.within(CHANNEL_WIDTH / 2 + ABOUT_CARRIER))
    return Scan("muting-channel", bands, line, "peak", interpretations=_HELD)


def cabinet(channel: Channel, sync: Reading, distance: Reading) -> tuple[Scan, Scan]:
    """Two scans of the cabinet's radiation: below and above 1 GHz, where the detector changes."""
    line = limits.radiation_line(_watts(sync), distance.to("m"))
    excluded, notes = (channel.within(limits.CABINET_EXCLUSION),), ("tv-cabinet-method",)
    return (
        Scan(
            "cabinet-low",
            (Band(30e6, 1e9, 120e3),),
            line,
            "quasi-peak",
            excluded,
            interpretations=notes,
            of_cabinet=True,
        ),
        Scan("cabinet-high", (Band(1e9, HIGHEST, 1e6),), line, "peak", interpretations=notes, of_cabinet=True),
    )
