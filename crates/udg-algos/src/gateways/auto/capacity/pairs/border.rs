//! Where the border between two gateways runs.

use crate::Node;

/// Hops to a site that is beyond the limit.
pub(super) const FAR: u32 = u32::MAX;

/// The nodes of two clusters and the links among them, numbered from 0.
#[derive(Default)]
pub(super) struct Patch {
    pub(super) nodes: Vec<Node>,
    offsets: Vec<u32>,
    targets: Vec<u32>,
    /// For each node of the network, one more than its number here, or 0.
    numbers: Vec<u32>,
}

impl Patch {
    pub(super) fn load(&mut self, graph: &crate::Graph, nodes: impl Iterator<Item = Node>) {
        self.numbers.resize(graph.node_count(), 0);
        self.nodes.drain(..).for_each(|node| self.numbers[node as usize] = 0);
        self.nodes.extend(nodes);
        (1..).zip(&self.nodes).for_each(|(number, &node)| self.numbers[node as usize] = number);
        self.offsets.clear();
        self.offsets.push(0);
        self.targets.clear();
        for &node in &self.nodes {
            let numbers = graph.neighbours(node).iter().map(|&other| self.numbers[other as usize]);
            self.targets.extend(numbers.filter_map(|number| number.checked_sub(1)));
            self.offsets.push(self.targets.len() as u32);
        }
    }

    pub(super) fn number(&self, node: Node) -> Option<u32> {
        self.numbers[node as usize].checked_sub(1)
    }

    #[inline]
    pub(super) fn neighbours(&self, number: u32) -> &[u32] {
        let number = number as usize;
        &self.targets[self.offsets[number] as usize..self.offsets[number + 1] as usize]
    }

    pub(super) fn arc_count(&self) -> usize {
        self.targets.len()
    }
}

/// A patch cut in two, sides 0 and 1, each within the hop limit of its site over its own nodes.
pub(super) struct Border<'a> {
    patch: &'a Patch,
    /// Each node's hops to the two sites, within the patch.
    distances: [&'a [u32]; 2],
    max_hops: u32,
    sides: Vec<u8>,
    /// A node that its site does not hear has a neighbour on its side with a lower label.
    labels: Vec<u32>,
    /// How many such neighbours each node of the giving side has.
    supports: Vec<u32>,
    is_stuck: Vec<bool>,
    pub(super) loads: [usize; 2],
}

impl<'a> Border<'a> {
    /// Each node goes to the nearer site. One of them must be within the limit.
    pub(super) fn new(patch: &'a Patch, distances: [&'a [u32]; 2], max_hops: u32) -> Self {
        let pairs = distances[0].iter().zip(distances[1]);
        let (sides, labels): (Vec<u8>, _) =
            pairs.map(|(&a, &b)| (u8::from(b < a), a.min(b))).unzip();
        let second = sides.iter().filter(|&&side| side == 1).count();
        let loads = [sides.len() - second, second];
        Self {
            patch,
            distances,
            max_hops,
            sides,
            labels,
            supports: Vec::new(),
            is_stuck: Vec::new(),
            loads,
        }
    }

    /// Moves up to `amount` nodes from side `from`, first those to which it matters least.
    pub(super) fn shift(&mut self, from: usize, amount: usize) {
        if amount == 0 {
            return;
        }
        let (near, far) = (self.distances[from], self.distances[1 - from]);
        let giving = (0..self.sides.len() as u32).filter(|&node| self.is_on(node, from));
        let mut queue: Vec<u32> = giving.collect();
        self.supports = vec![0; self.sides.len()];
        for &node in &queue {
            let label = self.labels[node as usize];
            let supports =
                |&&other: &&u32| self.is_on(other, from) & (self.labels[other as usize] < label);
            let count = self.patch.neighbours(node).iter().filter(supports).count();
            self.supports[node as usize] = count as u32 + u32::from(label <= 1);
        }
        queue.retain(|&node| far[node as usize] != FAR && near[node as usize] > 0);
        queue.sort_unstable_by_key(|&node| {
            let (near, far) = (near[node as usize], far[node as usize]);
            u64::from(far - near) << 32 | u64::from(far)
        });

        let goal = self.loads[from].saturating_sub(amount);
        for _ in 0..2 {
            let before = self.loads[from];
            self.is_stuck = far.iter().map(|&hops| hops == FAR).collect();
            for &node in &queue {
                if self.loads[from] > goal && self.is_on(node, from) {
                    self.hand_over(node, from, self.loads[from] - goal);
                }
            }
            if [before, goal].contains(&self.loads[from]) {
                break;
            }
        }
    }

    #[inline]
    fn is_on(&self, node: u32, side: usize) -> bool {
        usize::from(self.sides[node as usize]) == side
    }

    /// The label that `node` would have on side `to`.
    fn label_on(&self, node: u32, to: usize) -> Option<u32> {
        if self.distances[to][node as usize] == 1 {
            return Some(1);
        }
        let there = self.patch.neighbours(node).iter().filter(|&&other| self.is_on(other, to));
        let nearest = there.map(|&other| self.labels[other as usize]).min()?;
        (nearest < self.max_hops).then_some(nearest + 1)
    }

    /// Moves `first` with all that cannot do without it, if those are at most `room`.
    fn hand_over(&mut self, first: u32, from: usize, room: usize) {
        if self.label_on(first, 1 - from).is_none() {
            return;
        }
        let (mut moving, mut weakened) = (vec![first], Vec::new());
        let mut old_labels = Vec::new();
        while let Some(&node) = moving.get(old_labels.len()) {
            let fits = moving.len() <= room && !self.is_stuck[node as usize];
            let Some(label) = fits.then(|| self.label_on(node, 1 - from)).flatten() else {
                for (&node, label) in moving.iter().zip(old_labels) {
                    (self.sides[node as usize], self.labels[node as usize]) = (from as u8, label);
                }
                weakened.into_iter().for_each(|node: u32| self.supports[node as usize] += 1);
                self.is_stuck[first as usize] = true;
                return;
            };
            let old = std::mem::replace(&mut self.labels[node as usize], label);
            old_labels.push(old);
            self.sides[node as usize] ^= 1;
            for &other in self.patch.neighbours(node) {
                if self.is_on(other, from) && self.labels[other as usize] > old {
                    weakened.push(other);
                    self.supports[other as usize] -= 1;
                    if self.supports[other as usize] == 0 {
                        moving.push(other);
                    }
                }
            }
        }
        self.loads[from] -= moving.len();
        self.loads[1 - from] += moving.len();
    }

    /// The network's nodes on `side` by rising label, and the sum of their labels.
    pub(super) fn members(&self, side: usize) -> (Vec<Node>, u64) {
        let numbers = (0..self.sides.len() as u32).filter(|&number| self.is_on(number, side));
        let mut keys: Vec<u64> = numbers
            .map(|number| {
                u64::from(self.labels[number as usize]) << 32
                    | u64::from(self.patch.nodes[number as usize])
            })
            .collect();
        keys.sort_unstable();
        (keys.iter().map(|&key| key as Node).collect(), keys.iter().map(|key| key >> 32).sum())
    }
}
