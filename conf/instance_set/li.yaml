# Cumulative CVRP: Li, Golden and Wasil.
include: [li]
