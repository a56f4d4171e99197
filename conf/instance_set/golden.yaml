# Cumulative CVRP: Golden, Wasil, Kelly and Chao.
include: [golden]
