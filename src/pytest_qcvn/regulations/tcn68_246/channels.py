"""Annex B: the channels of terrestrial television."""

from __future__ import annotations

from pytest_qcvn.api import NOTHING, Text, hz, join, say
from pytest_qcvn.rf.television import CHANNEL_WIDTH, Channel

# Annex B: band, its first and last channel, and the first one's vision carrier.
ANNEX_B = (("II", 3, 3, 77.25e6), ("III", 6, 12, 175.25e6), ("IV", 21, 45, 471.25e6), ("V", 46, 62, 671.25e6))

CHANNELS = {
    number: Channel(vision + (number - first) * CHANNEL_WIDTH, number)
    for _, first, last, vision in ANNEX_B
    for number in range(first, last + 1)
}
NUMBERS = Text("3, 6 to 12, or 21 to 62", "3, 6 đến 12, hoặc 21 đến 62")
_RESERVED = {3: Text("reserved for the Tam Đảo station", "chỉ dành cho đài phát Tam Đảo")}


def at(vision: float) -> Channel:
    """Annex B's channel with this vision carrier, or else one without a number."""
    return next((channel for channel in CHANNELS.values() if channel.vision == vision), Channel(vision))


def middle(low: float, high: float) -> Channel:
    """The real channel nearest to the mean of two vision carriers: of Annex B, or else on the lower one's raster."""
    listed = [channel for channel in CHANNELS.values() if low <= channel.vision <= high]
    if not any(channel.vision in (low, high) for channel in listed):
        listed = [at(low + step * CHANNEL_WIDTH) for step in range(max(int((high - low) // CHANNEL_WIDTH), 1))]
    return min(listed, key=lambda channel: abs(channel.vision - (low + high) / 2))


def describe(channel: Channel) -> Text:
    low, high = channel.edges
    carriers = say(
        "{low} to {high}, vision {vision}, sound {sound}",
        "{low} đến {high}, tần số hình {vision}, tần số tiếng {sound}",
        low=hz(low),
        high=hz(high),
        vision=hz(channel.vision),
        sound=hz(channel.sound),
    )
    if channel.number is None:
        return say("not a channel of Annex B: {c}", "không phải kênh trong Phụ lục B: {c}", c=carriers)
    band = next(band for band, first, last, _ in ANNEX_B if first <= channel.number <= last)
    name = say("channel {n}, band {b}: {c}", "kênh {n}, băng {b}: {c}", n=channel.number, b=band, c=carriers)
    return join([name, _RESERVED.get(channel.number, NOTHING)])
