# RLHEA with the neighbourhoods in random order.
defaults:
  - rlhea
  - override ordering: random
