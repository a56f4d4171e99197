"""The Hydra config groups, shipped as ``llrp_bench_conf``."""
