"""Times RLHEA beside the C++ baseline, and as instances grow. It needs g++ and an idle machine.

python benchmarks/rlhea_speed.py [baseline] [scaling]
"""

import math
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean

from measuring import ROOT, Measure, run_parts

from llrp_algorithms.command import Command
from llrp_algorithms.rlhea import RLHEA
from llrp_bench import Instance, Run, Stop, generate_instance, load_instance

# Every fifth of the instances that have 100 to 200 customers.
INSTANCES = [
    "111112",
    "112122",
    "113212",
    "131222",
    "133112",
    "121122",
    "122212",
    "123222",
    "100-5-3",
    "100-10-2b",
    "200-10-2",
    "Min_134_8",
]
GENERATIONS = 5000
SIZES = (200, 600, 2000)
# Time per generation may grow as the customers to this power, and count as about linear.
MOST_EXPONENT = 1.25


def solved(instance: Instance, generations: int) -> Run:
    run = Run(instance, Stop(generations=generations))
    RLHEA().solve(instance, run)
    return run


def baseline(folder: Path, scale: float) -> Iterator[Measure]:
    """The two take turns, so that a noisy machine slows both alike."""
    program = folder / "rlhea"
    source = ROOT / "benchmarks" / "baseline" / "rlhea.cpp"
    subprocess.run(["g++", "-O3", "-march=native", "-std=c++17", "-o", program, source], check=True)
    RLHEA().warm_up()
    generations, ratios = max(1, round(GENERATIONS * scale)), []
    # The program prints its own time, which leaves out its start.
    output, words = folder / "output", ("{dat}", "{vehicles}", "{max_depots}", "0", "{generations}")
    command = Command(arguments=["sh", "-c", '"$@" > "$0"', str(output), str(program), *words])
    for name in INSTANCES:
        instance = load_instance(name)
        command.solve(instance, Run(instance, Stop(generations=generations)))
        theirs, ours = float(output.read_text().split()[1]), solved(instance, generations).seconds
        print(f"  {name}, {instance.customer_count} customers: {ours:.2f} s, C++ {theirs:.2f} s")
        ratios.append(ours / theirs)
    yield Measure("time as a share of the C++ baseline's", geometric_mean(ratios), 0.6)


def scaling(_folder: Path, scale: float) -> Iterator[Measure]:
    """The first generations, which are the slowest, less the first population's time."""
    RLHEA().warm_up()
    generations, each = max(1, round(300 * scale)), {}
    for size in SIZES:
        instance = generate_instance(size, depots=20, max_depots=5)
        first_population = solved(instance, 0).seconds
        each[size] = (solved(instance, generations).seconds - first_population) / generations
        print(f"  {size} customers: {1000 * each[size]:.1f} ms a generation")
    least, *larger = SIZES
    for size in larger:
        exponent = math.log(each[size] / each[least], size / least)
        yield Measure(f"exponent of growth from {least} to {size}", exponent, MOST_EXPONENT)


if __name__ == "__main__":
    sys.exit(run_parts(__doc__, (baseline, scaling)))
