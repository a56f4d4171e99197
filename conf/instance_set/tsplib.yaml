# Minimum latency, as an open path: Reinelt's TSPLIB.
include: [tsplib]
