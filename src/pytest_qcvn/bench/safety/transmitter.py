"""What is known of the transmitter. It is off only when a control or a person has confirmed that."""

from __future__ import annotations

from collections.abc import Callable

from pytest_qcvn.rf.text import Text

MAY_BE_KEYED = Text("the transmitter may still be keyed", "máy phát có thể vẫn đang phát")


class Transmitter:
    def __init__(self) -> None:
        self.keyed: bool | None = None  # as last confirmed; None at first, and while a change is not confirmed
        self.needs_unkeying = False  # there is reason to think it keyed, and nobody has confirmed otherwise since
        self.was_confirmed_off = False  # at some time in this run, which settles what earlier runs left
        self.listeners: list[Callable[[], None]] = []

    def may_be_keyed(self) -> None:
        """Call it before anyone is asked to key: listeners must know before it can happen."""
        self.keyed, self.needs_unkeying = None, True
        self._changed()

    def unkeying(self) -> None:
        if self.keyed is not False:
            self.may_be_keyed()

    def confirm_keyed(self) -> None:
        self.keyed, self.needs_unkeying = True, True
        self._changed()

    def confirm_off(self) -> None:
        self.keyed, self.needs_unkeying, self.was_confirmed_off = False, False, True
        self._changed()

    def _changed(self) -> None:
        for listener in self.listeners:
            listener()
