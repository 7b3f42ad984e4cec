#!/usr/bin/env python3
"""Install Lacuna's engine and its plug-ins for GIMP and Krita. `--help` lists the options."""

import os
import sys

if sys.version_info < (3, 8):  # noqa: UP036
    sys.exit("Lacuna's installer needs Python 3.8 or later. Get one from python.org, then run it again.")

sys.dont_write_bytecode = True
sys.path.insert(1, os.path.join(os.path.dirname(os.path.abspath(__file__)), "engine"))

from installer.main import main  # noqa: E402

if __name__ == "__main__":
    sys.exit(main())
