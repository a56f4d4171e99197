# The hybrid evolutionary algorithm of Zou, Hao and Wu, at the paper's settings.
defaults:
  - crossover: mpeax
  - ordering: q_learning
  - penalty: oscillating
  - _self_

_target_: llrp_algorithms.rlhea.RLHEA
population_size: 20        # τ
mutation_probability: 0.1  # m_p
mutation_length: 2         # m_l
granularity: 20            # δ
quality_weight: 0.55       # ψ
stall_generations: 1000    # I_r
memory_size: 3000          # |M|
