"""A digest of all that a project depends on, apart from its input files."""

import os
import re
from pathlib import Path

from lithoflow.engine.code_digest import package_digest
from lithoflow.storage.digests import digest, digest_in_order


def project_digest(file: Path) -> str:
    """Stands for the code, a project file, and the environment that its paths may name."""
    data = file.read_bytes()
    # Without its zero bytes, a name is also found in UTF-16.
    names = re.findall(r"\$\{(\w+)\}", data.replace(b"\0", b"").decode("latin1"))
    variables = [os.environ.get(name) for name in names]
    home = os.path.expanduser("~")
    return digest_in_order([package_digest(), str(file.absolute()), digest(data), home, variables])
