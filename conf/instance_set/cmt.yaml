# Cumulative CVRP: Christofides, Mingozzi and Toth.
include: [cmt]
