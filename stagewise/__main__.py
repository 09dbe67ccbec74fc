"""`python -m stagewise` is the command `stagewise`."""

import sys

from stagewise.cli import main

if __name__ == "__main__":
    sys.exit(main())
