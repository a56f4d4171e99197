"""The built-in solvers. They use only the public API of ``llrp_bench``."""
