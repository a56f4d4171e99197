# RLHEA with two parents.
defaults:
  - rlhea
  - override crossover: eax
