# RLHEA with the neighbourhoods in fixed order.
defaults:
  - rlhea
  - override ordering: fixed
