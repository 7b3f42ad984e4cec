"""Builds the benches of the newer editors if need be, and runs the editors' tests in each.

    sudo python3 tests/hosts/newer.py [PYTEST ARGUMENTS]

Debian's unstable has GIMP 3.2 and Krita 5.3, and its experimental has Krita 6.
"""

import os
import subprocess
import sys
from pathlib import Path

HOSTS = Path(__file__).resolve().parent


def passes(debian):
    environment = {**os.environ, "LACUNA_DEBIAN": debian, "LACUNA_REQUIRE_HOSTS": "1"}
    commands = ([HOSTS / "bench.py"], [HOSTS.parent / "run.py", HOSTS, *sys.argv[1:]])
    return all(subprocess.call([sys.executable, *command], env=environment) == 0 for command in commands)


if __name__ == "__main__":
    failed = [debian for debian in ("unstable", "experimental") if not passes(debian)]
    sys.exit(f"Failed with Debian's {' and '.join(failed)}." if failed else 0)
