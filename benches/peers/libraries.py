"""The same questions put to spopt, on HiGHS, and to NetworkX. Sites stand on nodes.

With k, only the largest component is planned.
"""

from __future__ import annotations

import math

import networkx as nx
import numpy as np
import pulp
from scipy.sparse.csgraph import shortest_path
from spopt.locate import LSCP, PCenter

from inputs import Result, parser, report
from network import Network


def hop_matrix(net: Network) -> np.ndarray:
    """Hops between all pairs. spopt needs finite ones, and no route is as long as len(net)."""
    return np.asarray(np.minimum(shortest_path(net.closed, unweighted=True), len(net)))


def outcome(problem: pulp.LpProblem) -> tuple[bool, int | None]:
    """Whether HiGHS has a plan, and its bound."""
    info = problem.solverModel.getInfo()
    bound = math.ceil(info.mip_dual_bound - 1e-6) if math.isfinite(info.mip_dual_bound) else None
    return info.primal_solution_status == 2, bound


def solve(net: Network, goal: str, value: int, seconds: float) -> Result:
    if goal == "dominate":
        return Result(len(nx.dominating_set(nx.from_scipy_sparse_array(net.closed))), None)
    hops = hop_matrix(net.largest() if goal == "k" else net)
    model = (PCenter if goal == "k" else LSCP).from_cost_matrix(hops, value)
    # Through PuLP itself, because spopt's own call raises an error at the time limit.
    model.problem.solve(pulp.HiGHS(msg=False, timeLimit=seconds, gapRel=0))
    has_plan, bound = outcome(model.problem)
    if not has_plan:
        return Result(None, bound)
    chosen = [site for site, is_open in enumerate(model.fac_vars) if is_open.value() > 0.5]
    return Result(int(hops[:, chosen].min(axis=1).max()) if goal == "k" else len(chosen), bound)


if __name__ == "__main__":
    options = parser(__doc__)
    options.add_argument("goal", choices=["k", "hops", "dominate"])
    options.add_argument("value", type=int, nargs="?", default=0)
    args = options.parse_args()
    report(args, lambda net: solve(net, args.goal, args.value, args.seconds))
