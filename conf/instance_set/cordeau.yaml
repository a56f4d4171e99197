# Multi-depot cumulative CVRP: Cordeau, Gendreau and Laporte.
include: [cordeau]
