"""`python -m symrisk`."""

import sys

from symrisk.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
