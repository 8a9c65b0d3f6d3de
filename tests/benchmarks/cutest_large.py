"""Problems solved, and calls of f and g, on 31 CUTEst problems with n from 100 to 10,000."""

from race import names_in, print_results, race  # isort: skip

import argparse
import functools
import importlib
import importlib.util
import sys

import numpy as np

PROBLEMS = names_in("cutest_large.txt")
SETTINGS = {"gtol": 1e-6, "maxiter": 5000, "max_points": 5000}
USUAL = ["minimize", "minimize, jac=True", "CG", "fmcga", "SciPy CG", "L-BFGS-B", "CG_DESCENT"]


@functools.cache
def collection():
    """Import the unconstrained problems alone, since all of sif2jax takes a minute."""
    import jax

    jax.config.update("jax_enable_x64", True)
    for parent in "sif2jax", "sif2jax.cutest":
        sys.modules[parent] = importlib.util.module_from_spec(importlib.util.find_spec(parent))
    module = importlib.import_module("sif2jax.cutest._unconstrained_minimisation")
    return {problem.name: problem for problem in module.unconstrained_minimisation_problems}


def load(name):
    import jax

    problem = collection()[name]
    objective = functools.partial(problem.objective, args=problem.args)
    fun, jac = jax.jit(objective), jax.jit(jax.grad(objective))
    return (lambda x: float(fun(x))), (lambda x: np.array(jac(x))), np.array(problem.y0, float)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--others", action="store_true", help="the other problems of those sizes")
    names = PROBLEMS
    if parser.parse_args().others:
        sizes = {name: problem.num_variables() for name, problem in collection().items()}
        names = [name for name, n in sizes.items() if 100 <= n <= 10_000 and name not in PROBLEMS]
    print_results(race(load, names, USUAL, **SETTINGS), names, ["L-BFGS-B", "CG_DESCENT"])


if __name__ == "__main__":
    main()
