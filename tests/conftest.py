"""No test downloads an instance from outside: it finds the local copies, or none."""

import os

from support import SHARED_BENCHMARKS

os.environ["LLRP_BENCH_URL"] = ""
os.environ["LLRP_BENCH_DATA"] = str(SHARED_BENCHMARKS / "lrp-instances")
