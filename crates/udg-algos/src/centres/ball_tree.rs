//! Every node's nearest centres at once, for centres that keep changing while the nodes do not.

use crate::Node;

const LEAF: usize = 24;

/// Below this many nodes, another thread is not worth waking.
const SERIAL: usize = 16_384;

/// The nodes, halved again and again across their widest extent.
///
/// Going down, each part keeps only the centres that can be nearest to something in its ball. Few
/// are left at the leaves, so a node costs a few multiplications in place of a search.
pub(super) struct BallTree {
    nodes: Vec<([f64; 3], Node)>,
    /// Each part's middle and radius. The halves of part i are 2i and 2i + 1.
    balls: Vec<([f64; 3], f64)>,
}

/// The straight line between two points of space.
#[inline]
pub(super) fn chord(a: &[f64; 3], b: &[f64; 3]) -> f64 {
    let [x, y, z] = [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
    (x * x + y * y + z * z).sqrt()
}

impl BallTree {
    pub(super) fn new(positions: &[[f64; 3]]) -> Self {
        let mut nodes: Vec<_> = positions.iter().copied().zip(0..).collect();
        let mut balls = vec![([0.0; 3], 0.0); 2 * nodes.len().div_ceil(LEAF).next_power_of_two()];
        let mut parts = vec![(1, nodes.as_mut_slice())];
        while let Some((index, part)) = parts.pop() {
            let (mut low, mut high) = ([f64::MAX; 3], [f64::MIN; 3]);
            for (position, _) in part.iter() {
                low = [0, 1, 2].map(|axis| low[axis].min(position[axis]));
                high = [0, 1, 2].map(|axis| high[axis].max(position[axis]));
            }
            let middle = [0, 1, 2].map(|axis| low[axis].midpoint(high[axis]));
            let reach =
                [0, 1, 2].map(|axis| (high[axis] - middle[axis]).max(middle[axis] - low[axis]));
            balls[index] = (middle, chord(&reach, &[0.0; 3]));
            if part.len() > LEAF {
                let axis = (0..3).max_by(|&a, &b| reach[a].total_cmp(&reach[b])).unwrap_or(0);
                let half = part.len() / 2;
                part.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
                let (first, second) = part.split_at_mut(half);
                parts.extend([(2 * index, first), (2 * index + 1, second)]);
            }
        }
        Self { nodes, balls }
    }

    /// Fills the list of each node in `nearest`, `demand` entries long, with its nearest `centres`
    /// and the chords to them. The lists must start out infinitely far.
    pub(super) fn serve(&self, centres: &[[f64; 3]], demand: usize, nearest: &mut [(u32, f64)]) {
        let mut in_order = nearest.to_vec();
        let centres: Vec<_> = centres.iter().copied().zip(0..).collect();
        self.serve_part(1, &self.nodes, &centres, demand, &mut in_order);
        for (&(_, node), list) in self.nodes.iter().zip(in_order.chunks(demand)) {
            nearest[node as usize * demand..][..demand].copy_from_slice(list);
        }
    }

    fn serve_part(
        &self,
        index: usize,
        nodes: &[([f64; 3], Node)],
        centres: &[([f64; 3], u32)],
        demand: usize,
        lists: &mut [(u32, f64)],
    ) {
        let fill = |list: &mut [(u32, f64)], from: &[f64; 3], centres: &[([f64; 3], u32)]| {
            keep_nearest(list, centres.iter().map(|(at, centre)| (*centre, chord(from, at))));
        };
        let (middle, radius) = self.balls[index];
        let mut own = vec![(0, f64::INFINITY); demand];
        fill(&mut own, &middle, centres);
        let limit = (own[demand - 1].1 + 2.0 * radius) * (1.0 + 1e-9);
        let rivals: Vec<_> =
            centres.iter().copied().filter(|at| chord(&middle, &at.0) <= limit).collect();
        if nodes.len() <= LEAF || rivals.len() <= demand {
            return lists
                .chunks_mut(demand)
                .zip(nodes)
                .for_each(|(list, at)| fill(list, &at.0, &rivals));
        }
        let half = nodes.len() / 2;
        let (first, second) = lists.split_at_mut(half * demand);
        let mut first = || self.serve_part(2 * index, &nodes[..half], &rivals, demand, first);
        let mut second = || self.serve_part(2 * index + 1, &nodes[half..], &rivals, demand, second);
        if nodes.len() < SERIAL {
            first();
            second();
        } else {
            rayon::join(first, second);
        }
    }
}

/// Merges `offers` into a list that is in order of distance, earlier ones first among equals.
#[inline]
pub(super) fn keep_nearest(list: &mut [(u32, f64)], offers: impl Iterator<Item = (u32, f64)>) {
    for offer in offers {
        let mut at = list.len() - 1;
        if offer.1 < list[at].1 {
            while at > 0 && offer.1 < list[at - 1].1 {
                list[at] = list[at - 1];
                at -= 1;
            }
            list[at] = offer;
        }
    }
}
