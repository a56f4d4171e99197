"""Values worked out from the paper's equations."""

import math
from types import SimpleNamespace

import numpy as np
import pytest

from llrp_algorithms.core.arrays import Index
from llrp_algorithms.genetic.population import Population
from llrp_algorithms.rlhea import (
    FeasibleOnly,
    FixedOrder,
    FixedPenalty,
    OscillatingPenalty,
    QLearning,
    RandomOrder,
)
from llrp_algorithms.search.individual import Individual


def rules_and_state(component):
    rules = component.rules()
    return rules, SimpleNamespace(**rules.state)


def test_q_learning_updates():
    rules, state = rules_and_state(QLearning())
    # After N1 failed, N3 saves 10 and beats the best by 2: R = 10 + 2e, Q = 0.2 R.
    rules.learn(state, 0b001, 2, 10.0, 2.0)
    assert state.reward[0b001, 2] == pytest.approx(15.436564)
    assert state.q[0b001, 2] == pytest.approx(3.087313)
    # N1 fails in the empty state, which leads to the state above: Q = 0.2 · 0.85 · 3.087313.
    rules.learn(state, 0, 0, 0.0, 0.0)
    assert state.reward[0, 0] == 0
    assert state.q[0, 0] == pytest.approx(0.524843)
    # A loss earns no bonus: R = 0.95 · 15.436564 − 4, Q = 0.8 · 3.087313 + 0.2 R.
    rules.learn(state, 0b001, 2, -4.0, 2.0)
    assert state.reward[0b001, 2] == pytest.approx(10.664735)
    assert state.q[0b001, 2] == pytest.approx(4.602797)


def test_the_state_after_the_last_neighbourhood_is_worth_nothing():
    rules, state = rules_and_state(QLearning())
    state.q[0b1111111] = 99
    rules.learn(state, 0b0111111, 6, 1.0, 1.0)
    assert state.q[0b0111111, 6] == pytest.approx(0.2 * (1 + math.exp(6)))


def choices(component, explored, q=None):
    rules, state = rules_and_state(component)
    if q is not None:
        state.q[explored] = q
    chosen = [rules.choose(state, explored, (draw + 0.5) / 1000) for draw in range(1000)]
    return np.bincount(chosen, minlength=7).tolist()


def test_epsilon_is_the_probability_of_the_greedy_action():
    q = [9, -3, 9, -1, -2, -4, -5]
    assert choices(QLearning(), 0b101, q) == [0, 60, 0, 760, 60, 60, 60]


def test_the_other_orderings():
    assert choices(RandomOrder(), 0b101) == [0, 200, 0, 200, 200, 200, 200]
    assert choices(FixedOrder(), 0b1011) == [0, 0, 1000, 0, 0, 0, 0]


def betas(component, feasibility, draw):
    rules, state = rules_and_state(component)
    history = [rules.start(state, 30.0)]
    for mark in feasibility:
        history.append(rules.adjust(state, history[-1], mark == "+", draw))
    return history[1:]


def test_beta_changes_after_each_full_window():
    assert betas(OscillatingPenalty(), "--------", 0.1) == [30, 30, 30, 45, 45, 45, 45, 67.5]
    assert betas(OscillatingPenalty(), "----++++", 0.9) == [30, 30, 30, 75, 75, 75, 75, 30]
    assert betas(OscillatingPenalty(), "+++-++++", 0.1) == [30] * 7 + [20]
    assert betas(OscillatingPenalty(window=1), "-+", 0.1) == [45, 30]


def test_the_other_penalties():
    assert betas(FixedPenalty(), "-----+++++", 0.1) == [30] * 10
    assert betas(FeasibleOnly(), "-----+++++", 0.1) == [math.inf] * 10


def individual(latency, edges, overload=0.0):
    return Individual(edges, latency, overload, np.array(list(edges), Index))


def population_of(size, *members, weight=0.55):
    population = Population(size, weight, 6)
    for member in members:
        population.add(individual(*member))
    return population


def edges_in(population):
    return sorted(member.plan for member in population.individuals)


MEMBERS = [(100, "000000"), (104, "000001"), (110, "111111"), (106, "000222")]


def test_fitness_weighs_quality_against_distance():
    population = population_of(5, *MEMBERS)
    assert population._members["spread"][:4].tolist() == [1, 1, 5, 3]
    # 0.55 (110 − f) / 10 + 0.45 (PDist − 1) / 4
    assert population._members["fitness"][:4] == pytest.approx([0.55, 0.33, 0.45, 0.445])
    assert edges_in(population_of(3, *MEMBERS)) == ["000000", "000222", "111111"]
    assert edges_in(population_of(3, *MEMBERS, weight=1)) == ["000000", "000001", "000222"]


def test_distances_stay_right_after_removals():
    rng = np.random.default_rng(0)
    population = population_of(5)
    for _ in range(200):
        population.add(individual(rng.uniform(100, 110), "".join(rng.choice(list("012"), 6))))
        edges = np.array([member.origins for member in population.individuals])
        expected = (edges[:, None] != edges).sum(axis=2).astype(float)
        np.fill_diagonal(expected, math.inf)
        assert (population._distances[: len(edges), : len(edges)] == expected).all()


def test_clones_are_refused_and_overloaded_solutions_go_first():
    assert edges_in(population_of(3, (100, "000000"), (90, "000000"))) == ["000000"]
    crowded = population_of(2, (50, "222222", 1.0), *MEMBERS[:2])
    assert edges_in(crowded) == ["000000", "000001"]


@pytest.mark.parametrize("seed", range(10))
def test_halving_keeps_the_best(seed):
    population = population_of(4, *MEMBERS[::-1])
    population.halve(np.random.default_rng(seed))
    assert len(population.individuals) == 2
    assert "000000" in edges_in(population)


@pytest.mark.parametrize("seed", range(10))
def test_parents_are_distinct_and_the_youngest_comes_last(seed):
    parents = population_of(4, *MEMBERS).select(3, np.random.default_rng(seed))
    entered = [[edges for _, edges in MEMBERS].index(parent) for parent in parents]
    assert len(set(entered)) == 3
    assert entered[-1] == max(entered)
