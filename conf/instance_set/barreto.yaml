# Barreto et al. (2007).
include: [barreto]
