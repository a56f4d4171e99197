# OR-Tools routing, with depots chosen by p-median. Needs: pip install ortools
_target_: llrp_algorithms.ortools_routing.ORTools
metaheuristic: guided_local_search  # or tabu_search, simulated_annealing, greedy_descent
