"""Finds the least value of a quartic for many values of a parameter, on a Dask cluster.

Usage: python dask_sweep.py [SCHEDULER]. Without an address it starts a cluster on this machine.
"""

import sys
from fractions import Fraction

from dask.distributed import Client, LocalCluster

import budan


def main() -> None:
    x, y = budan.reals("x y")
    weights = [Fraction(k, 2) for k in range(1, 9)]
    objectives = [x**4 + y**4 - weight * x * y for weight in weights]
    cluster = sys.argv[1] if sys.argv[1:] else LocalCluster(n_workers=2, dashboard_address=None)
    with Client(cluster) as client:
        optima = client.gather(client.map(budan.minimize, objectives, timeout=60))
    for objective, optimum in zip(objectives, optima, strict=True):
        print(f"{objective} >= {optimum.value}")


if __name__ == "__main__":
    main()
