"""From a bench file's entry to a driver: asking the identity, and choosing the dialect."""

from __future__ import annotations

import re
from typing import Any

from pytest_qcvn.instruments.dialect import Dialect, Driver, dialects
from pytest_qcvn.instruments.link import InstrumentError, Link, LinkError
from pytest_qcvn.instruments.roles import Clock
from pytest_qcvn.instruments.simulated_lab import MARK, SimulatedLab
from pytest_qcvn.rf.text import advised, say


def connect(
    link: Link,
    kind: str,
    clock: Clock,
    named: str = "",
    channel: int | None = None,
    device: str = "",
    bus_address: int = 1,
) -> tuple[Any, str]:
    """The driver and the instrument's identity. No setting is changed."""
    known = [dialect for dialect in dialects() if dialect.kind == kind]
    names = ", ".join(dialect.name for dialect in known)
    dialect = next((d for d in known if d.name == named), None)
    if named and dialect is None:
        problem = say(
            "has no dialect {named}",
            "không có tập lệnh {named}",
            remedy=("give `dialect` as one of {names}", "hãy khai báo `dialect` là một trong {names}"),
            named=named,
            names=names,
        )
        raise InstrumentError(link.name, problem)
    if dialect:
        _use_endings(link, dialect)
    if dialect and dialect.identity is None:
        identity = dialect.name
        if introduce := dialect.facts.get("identify"):  # it has a way of its own to give its name
            identity = link.persist(lambda: introduce(link), lambda s: clock.wait(s, "dwells"))
        elif "presence" in dialect.commands:  # it has no name to give, but it must be there
            presence = dialect.commands["presence"].format(bus_address=bus_address)
            try:
                link.persist(lambda: link.query(presence), lambda s: clock.wait(s, "dwells"))
            except LinkError as error:
                if "if_silent" in dialect.facts:
                    raise LinkError(link.name, advised(error.problem.problem, dialect.facts["if_silent"])) from None
                raise
    else:
        identity = link.persist(lambda: link.query("*IDN?"), lambda s: clock.wait(s, "dwells"))
    chosen = dialect or next((d for d in known if d.identity and re.search(d.identity, identity)), None)
    if chosen is None:
        problem = say(
            "is {identity}, for which no dialect is known",
            "là {identity}, chưa có tập lệnh phù hợp",
            remedy=("give `dialect` as one of {names}", "hãy khai báo `dialect` là một trong {names}"),
            identity=identity,
            names=names,
        )
        raise InstrumentError(link.name, problem)
    if isinstance(clock, SimulatedLab) and MARK in identity:
        link.catch_up = clock.spent
    driver = chosen.driver(link, chosen, identity, clock)
    if isinstance(driver, Driver):
        driver.channel, driver.device, driver.bus_address = channel, device, bus_address
    return driver, identity


def _use_endings(link: Link, dialect: Dialect) -> None:
    """The dialect's, unless the bench file gives its own."""
    endings = (link.ending if link.fixed else dialect.ending, link.reply_ending or dialect.reply_ending)
    if endings != (link.ending, link.reply_ending):
        link.close()
        link.ending, link.reply_ending = endings
