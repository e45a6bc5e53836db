//! Exhaustive search for networks of up to 64 nodes, whose sets of nodes are single words.
//!
//! It branches on the sites that could serve a needy node, and once all have enough gateways in
//! reach, on the trees. A node that declines a tree never joins it later by a longer route, so each
//! way to share out the nodes is met once.

use udg_graph::{Bfs, BitBfs};

use super::partition::Layout;
use super::sites::{Site, SiteTable};
use crate::gateways::Route;
use crate::{Control, Node};

const MOST_WORK: usize = 60_000_000;

/// The search has run out of work or time.
pub(super) struct Unfinished;

/// Finds the cheapest layout that costs less than `ceiling`; with `is_any_enough`, the first.
/// `Ok(None)` proves that there is none.
pub(super) fn solve(
    table: &SiteTable,
    max_hops: u32,
    ceiling: f64,
    is_any_enough: bool,
    control: &Control,
) -> Result<Option<Layout>, Unfinished> {
    if table.graph.node_count() > BitBfs::WIDTH {
        return Err(Unfinished);
    }
    let mut bfs = Bfs::new();
    let mut exact = Exact {
        table,
        max_hops,
        control,
        is_any_enough,
        neighbours: table.graph.nodes().map(|node| word(table.graph.neighbours(node))).collect(),
        balls: table.sites().map(|site| word(table.ball(site, max_hops, &mut bfs))).collect(),
        cheapest: table.new_sites().map(|site| table.cost(site)).fold(f64::INFINITY, f64::min),
        chosen: (0..table.new_sites().start).collect(),
        ceiling,
        best: None,
        work: 0,
    };
    let mut open: Vec<Site> =
        table.new_sites().filter(|&site| exact.balls[site as usize] != 0).collect();
    open.sort_by_key(|&site| exact.balls[site as usize].count_zeros());
    exact.choose_sites(open, 0.0, 0)?;
    Ok(exact.best)
}

fn word(nodes: &[Node]) -> u64 {
    nodes.iter().fold(0, |word, node| word | 1 << node)
}

struct Exact<'a> {
    table: &'a SiteTable<'a>,
    max_hops: u32,
    control: &'a Control,
    is_any_enough: bool,
    neighbours: Vec<u64>,
    balls: Vec<u64>,
    cheapest: f64,
    chosen: Vec<Site>,
    ceiling: f64,
    best: Option<Layout>,
    work: usize,
}

/// Nodes that could join a tree next.
#[derive(Clone, Copy)]
struct Offer {
    nodes: u64,
    route: Route,
    /// Under a relay load, the first node of the route.
    branch: Option<usize>,
}

/// Trees that are partly grown.
struct Forest {
    /// By rising hops.
    offers: Vec<Offer>,
    routes: Vec<Option<Route>>,
    /// For each gateway and for each branch: its room, and the nodes that have declined it.
    gateways: Vec<(usize, u64)>,
    branches: [(usize, u64); BitBfs::WIDTH],
    /// Nodes that can be served, and are not yet.
    waiting: u64,
    /// How many more must be.
    wanted: usize,
}

impl Exact<'_> {
    fn spend(&mut self, work: usize) -> Result<(), Unfinished> {
        let is_due = (self.work + work) >> 16 != self.work >> 16;
        self.work += work;
        if self.work > MOST_WORK || (is_due && self.control.should_stop()) {
            Err(Unfinished)
        } else {
            Ok(())
        }
    }

    /// Adds some of `open` to the chosen sites. `waived` nodes will stay short of gateways.
    fn choose_sites(
        &mut self,
        mut open: Vec<Site>,
        cost: f64,
        waived: u64,
    ) -> Result<(), Unfinished> {
        let (table, problem) = (self.table, self.table.problem);
        self.spend(20 + open.len())?;
        let node_count = self.neighbours.len();
        let reaches = |site: &Site, node: usize| self.balls[*site as usize] >> node & 1 == 1;
        let is_short = |&node: &usize| {
            self.chosen.iter().filter(|site| reaches(site, node)).count() < problem.redundancy
        };
        let short = (0..node_count).filter(is_short).fold(0_u64, |word, node| word | 1 << node);
        let room =
            |&site: &Site| table.room(site).min(self.balls[site as usize].count_ones() as usize);
        let wanted = node_count.saturating_sub(problem.leave_out);
        let lacking = wanted.saturating_sub(self.chosen.iter().map(room).sum());
        let more = lacking.div_ceil(open.iter().map(room).max().unwrap_or(1));
        let is_hopeless = |exact: &Self, more: usize| {
            let added = if more == 0 { 0.0 } else { more as f64 * exact.cheapest };
            cost + added >= exact.ceiling * (1.0 - 1e-12)
        };
        if is_hopeless(self, more) {
            return Ok(());
        }
        let is_covered = short.count_ones() as usize <= problem.leave_out;
        if lacking == 0
            && is_covered
            && let Some(routes) = self.grow_trees(!short, wanted)?
        {
            self.ceiling = if self.is_any_enough { f64::NEG_INFINITY } else { cost };
            self.best = Some(Layout::new(table, self.chosen.clone(), routes));
        }
        if is_hopeless(self, 1) {
            return Ok(());
        }

        self.spend(open.len() * short.count_ones() as usize)?;
        let serving = |node: usize| {
            open.iter().filter(|&&site| self.balls[site as usize] >> node & 1 == 1).count()
        };
        let needy = BitBfs::searches_in(short & !waived).min_by_key(|&node| serving(node));
        let helps = |ball: u64| needy.is_none_or(|node| ball >> node & 1 == 1);
        while let Some(place) = open.iter().position(|&site| helps(self.balls[site as usize])) {
            let site = open.remove(place);
            let again = table.sites_are_free().then_some(site);
            self.chosen.push(site);
            let result = self.choose_sites(
                open.iter().copied().chain(again).collect(),
                cost + table.cost(site),
                waived,
            );
            self.chosen.pop();
            result?;
        }
        match needy {
            Some(node) if (waived.count_ones() as usize) < problem.leave_out => {
                self.choose_sites(open, cost, waived | 1 << node)
            }
            _ => Ok(()),
        }
    }

    /// Routes to the chosen sites for `wanted` of the `eligible` nodes, if there are any.
    fn grow_trees(
        &mut self,
        eligible: u64,
        wanted: usize,
    ) -> Result<Option<Vec<Option<Route>>>, Unfinished> {
        let (table, node_count) = (self.table, self.neighbours.len());
        let host = |site: Site| table.host(site).map_or(0, |host| 1 << host);
        let hosts = self.chosen.iter().fold(0, |hosts, &site| hosts | host(site));
        let offer = |hops: u32| {
            self.chosen.iter().enumerate().map(move |(gateway, &site)| Offer {
                nodes: if hops == 0 { host(site) } else { word(table.heard(site)) },
                route: Route::new(gateway, hops, None),
                branch: None,
            })
        };
        let mut forest = Forest {
            offers: offer(0).chain(offer(1)).collect(),
            routes: vec![None; node_count],
            gateways: self
                .chosen
                .iter()
                .map(|&site| (table.capacity, hosts & !host(site)))
                .collect(),
            branches: [(0, 0); BitBfs::WIDTH],
            waiting: eligible & u64::MAX >> (BitBfs::WIDTH - node_count),
            wanted,
        };
        Ok(self.extend(&mut forest, 0)?.then_some(forest.routes))
    }

    /// Whether the forest can be completed with the offers from `first` on. If not, it is unchanged.
    fn extend(&mut self, forest: &mut Forest, first: usize) -> Result<bool, Unfinished> {
        if forest.wanted == 0 {
            return Ok(true);
        }
        self.spend(40 + 4 * forest.waiting.count_ones() as usize)?;
        let live =
            (first..forest.offers.len()).find(|&index| forest.takers(&forest.offers[index]) != 0);
        let Some(index) = live.filter(|&index| self.may_complete(forest, index)) else {
            return Ok(false);
        };
        let offer @ Offer { route, branch, .. } = forest.offers[index];
        let node = forest.takers(&offer).trailing_zeros() as usize;

        let (offer_count, old_branch) =
            (forest.offers.len(), forest.branches[branch.unwrap_or(node)]);
        let relay_load = self.table.problem.relay_load;
        match branch {
            Some(branch) => forest.branches[branch].0 -= 1,
            None => forest.branches[node] = (relay_load.unwrap_or(0), 0),
        }
        if (1..self.max_hops).contains(&route.hops) {
            forest.offers.push(Offer {
                nodes: self.neighbours[node],
                route: Route::new(route.gateway, route.hops + 1, Some(node as Node)),
                branch: branch.or(relay_load.map(|_| node)),
            });
        }
        forest.gateways[route.gateway].0 -= 1;
        (forest.routes[node], forest.wanted) = (Some(route), forest.wanted - 1);
        forest.waiting ^= 1 << node;
        if self.extend(forest, index)? {
            return Ok(true);
        }
        forest.waiting ^= 1 << node;
        (forest.routes[node], forest.wanted) = (None, forest.wanted + 1);
        forest.gateways[route.gateway].0 += 1;
        forest.offers.truncate(offer_count);
        forest.branches[branch.unwrap_or(node)] = old_branch;

        *forest.decliners(&offer) ^= 1 << node;
        let is_complete = self.extend(forest, index)?;
        *forest.decliners(&offer) ^= 1 << node;
        Ok(is_complete)
    }

    /// Whether the gateways have room for enough of the waiting nodes that they still reach.
    fn may_complete(&self, forest: &Forest, first: usize) -> bool {
        let (mut reached, mut room) = (0, 0);
        for (gateway, &(space, declined)) in forest.gateways.iter().enumerate() {
            let offers =
                forest.offers[first..].iter().filter(|offer| offer.route.gateway == gateway);
            let (mut front, mut hops) = (0, u32::MAX);
            for offer in offers {
                front |= forest.takers(offer);
                hops = hops.min(offer.route.hops);
            }
            let mut own = front;
            while front != 0 && hops < self.max_hops {
                let next =
                    BitBfs::searches_in(front).fold(0, |next, node| next | self.neighbours[node]);
                front = next & forest.waiting & !declined & !own;
                (own, hops) = (own | front, hops + 1);
            }
            reached |= own;
            room += space.min(own.count_ones() as usize);
        }
        room.min(reached.count_ones() as usize) >= forest.wanted
    }
}

impl Forest {
    /// The nodes that may still take up `offer`.
    fn takers(&self, offer: &Offer) -> u64 {
        let open = |(room, declined): (usize, u64)| if room == 0 { 0 } else { !declined };
        let by_branch = offer.branch.map_or(u64::MAX, |branch| open(self.branches[branch]));
        offer.nodes & self.waiting & open(self.gateways[offer.route.gateway]) & by_branch
    }

    fn decliners(&mut self, offer: &Offer) -> &mut u64 {
        match offer.branch {
            Some(branch) => &mut self.branches[branch].1,
            None => &mut self.gateways[offer.route.gateway].1,
        }
    }
}
