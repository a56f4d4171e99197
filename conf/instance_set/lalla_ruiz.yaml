# Multi-depot cumulative CVRP: Lalla-Ruiz and Voß.
include: [lalla_ruiz]
