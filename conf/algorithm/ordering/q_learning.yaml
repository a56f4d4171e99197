# Q-learning chooses the next neighbourhood.
_target_: llrp_algorithms.rlhea.QLearning
alpha: 0.2    # learning rate
gamma: 0.85   # discount factor
epsilon: 0.7  # probability of the greedy action
xi: 0.95      # decay of past rewards
