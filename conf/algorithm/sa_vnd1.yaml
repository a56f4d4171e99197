# A reconstruction of SA-VND1, annealing with a descent, by Osorio-Mora and others (2023).
_target_: llrp_algorithms.literature.SAVND
exhaust: true     # whether a kind of move is repeated until it fails
restart: true     # whether a gain leads back to the first kind
hot: 0.3          # the first temperature, as a share of the mean wait
cold: 0.02        # the last
temperatures: 40
rounds: 100       # random moves for each customer at each temperature
