"""The catalogue, published results and demo set, shipped as ``llrp_bench_instances``."""
