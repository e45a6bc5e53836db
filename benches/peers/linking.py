"""Counts the links of planar nodes with SciPy's k-d tree, as an array and not the slower set."""

from scipy.spatial import cKDTree

from inputs import Result, parser, report
from network import SLACK, Network


def link(net: Network) -> Result:
    tree = cKDTree(net.xy, balanced_tree=False)
    return Result(len(tree.query_pairs(net.reach * (1 + SLACK), output_type="ndarray")), None)


if __name__ == "__main__":
    report(parser(__doc__).parse_args(), link)
