"""A program for algorithm=command: random_deal.py INSTANCE SEED GENERATIONS."""

import random
import sys
from pathlib import Path

numbers = Path(sys.argv[1]).read_text().split()
count = int(numbers[0])
demands = [float(word) for word in numbers[5 : 5 + count]]
rng = random.Random(int(sys.argv[2]))
for _ in range(int(sys.argv[3]) * 20):
    routes = [[] for _ in range(int(numbers[2]))]
    for customer in rng.sample(range(count), count):
        min(routes, key=lambda route: sum(demands[c - 1] for c in route)).append(customer + 1)
    for route in routes:
        print("1:", *route, flush=True)
