import os
import sys

import pytest

# Many tests start pytest afresh. Without cached bytecode each would compile the whole package again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False


@pytest.fixture(scope="session", autouse=True)
def damage_log(tmp_path_factory):
    """Where every simulator, in this process or in a child, notes a damaged input."""
    log = tmp_path_factory.mktemp("damage") / "damage.log"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("QCVN_SIM_DAMAGE_LOG", str(log))
        yield log


@pytest.fixture(autouse=True)
def nothing_is_damaged(damage_log):
    """A test that damages an input on purpose deletes the log."""
    yield
    if damage_log.exists():
        damage = damage_log.read_text(encoding="utf-8")
        damage_log.unlink()
        pytest.fail(f"a simulated input was damaged: {damage}")
