"""How to measure. A method knows the bench and the physics, and no regulation."""

import sys

from pytest_qcvn.methods.former_names import FormerNames

sys.meta_path.append(FormerNames())
