"""``python -m llrp_bench``."""

import sys

from llrp_bench.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
