"""What the icon starts, given the folder of jobs. Its window closes when it ends, so after an error it waits.

Icons on users' desktops name this module: keep its name and its argument.
"""

from __future__ import annotations

import contextlib
import sys
import traceback
from pathlib import Path

from pytest_qcvn.files.streams import use_utf8


def _open(folder: Path) -> int:
    # Imported here, so that the error of a broken installation stays on the screen too.
    from pytest_qcvn.cli.commands.serve import require_extra
    from pytest_qcvn.rf.errors import BadValue

    try:
        require_extra()
        from pytest_qcvn.cli.desktop.opening import open_page

        open_page(folder)
    except BadValue as error:
        print(error.reason.vi, error.reason.en, sep="\n", file=sys.stderr)
        return 1
    return 0


def main() -> int:
    use_utf8(sys.stdout, sys.stderr)
    try:
        print("Đang mở trang... / Opening the page...", flush=True)
        status = _open(Path(sys.argv[1]))
    except KeyboardInterrupt:
        return 0
    except Exception:
        traceback.print_exc()
        status = 1
    if status:
        print("Nhấn Enter để đóng cửa sổ này. / Press Enter to close this window.", flush=True)
        with contextlib.suppress(EOFError, KeyboardInterrupt):
            input()
    return status


if __name__ == "__main__":
    raise SystemExit(main())
