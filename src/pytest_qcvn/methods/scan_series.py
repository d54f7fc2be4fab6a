"""Several scans of one state, where what one shows may call for another."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from pytest_qcvn.methods.method import Method
from pytest_qcvn.methods.prepared import Prepared
from pytest_qcvn.methods.procedure import Bookkeeping, Observe, Procedure
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Spectrum
from pytest_qcvn.rf.scan import Scan
from pytest_qcvn.rf.scan_series import Scanned, Scans


@dataclass(frozen=True)
class ScanSeries(Procedure[Scanned]):
    """`request` gives the request for one scan. A scan that cannot be made does not stop the others."""

    request: Callable[[Scan], Method[Spectrum] | Prepared[Spectrum]]
    scans: Scans

    def carry_out(self, measure: Observe, judge: Bookkeeping) -> Scanned:
        scanned: Scanned = []
        waiting = list(self.scans.always)
        while waiting:
            request = self.request(scan := waiting.pop(0))
            try:
                spectrum = request.carry_out(measure, judge) if isinstance(request, Prepared) else measure(request)
            except Inconclusive as error:
                scanned.append((scan, error.reason))
                continue
            scanned.append((scan, spectrum))
            if self.scans.extended_by(spectrum, scan):
                waiting.append(self.scans.extension)
        return scanned
