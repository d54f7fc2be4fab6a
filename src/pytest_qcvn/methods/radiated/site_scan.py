"""A radiated scan of equipment that may have an antenna of its own."""

from __future__ import annotations

from dataclasses import dataclass

from pytest_qcvn.methods.scans import RadiatedScan


@dataclass(frozen=True)
class SiteScan(RadiatedScan):
    on_load: bool = False  # the equipment feeds an artificial antenna, which need not radiate its carrier

    @property
    def must_radiate(self) -> bool:
        """A declared power is that at an antenna port, which is terminated here."""
        return not self.on_load and self.state.power is None
