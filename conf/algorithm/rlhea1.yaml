# RLHEA with the order crossover.
defaults:
  - rlhea
  - override crossover: ox
