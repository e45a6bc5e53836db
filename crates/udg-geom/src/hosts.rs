//! The node that a site stands on.

use std::collections::HashMap;

use crate::Point;

/// For each of `sites`, the one of `nodes` that is exactly at its position, if any.
///
/// Where several nodes share a position, each site in turn gets one that no earlier site got, until
/// all are taken. Of equals it gets the first for which `prefers(site, node)`, or else the first.
///
/// ```
/// use udg_geom::{Point, hosts};
///
/// let [mast, roof] = [Point::new(0.0, 0.0), Point::new(1.0, 0.0)];
/// let (nodes, sites) = ([mast, mast], [mast, roof, mast, mast]);
/// assert_eq!(hosts(&nodes, &sites, |_, _| false), [Some(0), None, Some(1), Some(0)]);
/// assert_eq!(hosts(&nodes, &sites, |_, node| node == 1), [Some(1), None, Some(0), Some(1)]);
/// ```
pub fn hosts(
    nodes: &[Point],
    sites: &[Point],
    prefers: impl Fn(usize, u32) -> bool,
) -> Vec<Option<u32>> {
    if sites.is_empty() {
        return Vec::new();
    }
    // Adding zero makes -0 equal to 0.
    let key = |point: &Point| [point.x + 0.0, point.y + 0.0].map(f64::to_bits);
    let mut nodes_at: HashMap<_, Vec<(u32, bool)>> =
        sites.iter().map(|site| (key(site), Vec::new())).collect();
    for (node, point) in (0..).zip(nodes) {
        if let Some(there) = nodes_at.get_mut(&key(point)) {
            there.push((node, false));
        }
    }
    let host = |(site, position): (usize, &Point)| {
        let there = nodes_at.get_mut(&key(position))?.iter_mut();
        let (node, is_taken) =
            there.min_by_key(|(node, is_taken)| (*is_taken, !prefers(site, *node)))?;
        *is_taken = true;
        Some(*node)
    };
    sites.iter().enumerate().map(host).collect()
}
