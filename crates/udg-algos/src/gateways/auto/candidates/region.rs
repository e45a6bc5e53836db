//! Many sites taken together, for searches that tell them apart only where it matters.

use udg_geom::Rectangle;
use udg_graph::NodeSet;

use super::{Candidates, Kind, Site};
use crate::blocks::{halve, squared_gap};
use crate::{Control, Coords, Error, Point};

/// With so few nodes in doubt, a region's maximal sites are fewer than its quarters' quarters.
const FEW_DOUBTFUL: usize = 16;

/// All free sites in a rectangle, or some listed sites that lie together.
#[derive(Debug, Clone)]
pub(crate) struct Region {
    /// No site of it is farther than `radius` from `centre`, which is one of them.
    pub(crate) centre: Point,
    pub(crate) radius: f64,
    members: Members,
}

#[derive(Debug, Clone)]
enum Members {
    Free(Rectangle),
    /// The free site at the centre alone.
    Point,
    /// The first is at the centre, and none is cheaper.
    Listed(Box<[u32]>),
}

impl Region {
    /// The site at its centre.
    pub(crate) fn site(&self) -> Site {
        match &self.members {
            Members::Free(_) | Members::Point => Site::At(self.centre),
            Members::Listed(sites) => Site::Listed(sites[0]),
        }
    }

    /// How many gateways it has room for; `None` for any number.
    pub(crate) fn site_count(&self) -> Option<usize> {
        match &self.members {
            Members::Free(_) | Members::Point => None,
            Members::Listed(sites) => Some(sites.len()),
        }
    }
}

impl Candidates<'_> {
    /// Regions of at most `radius` that hold every site which hears one of `nodes`, each with those
    /// of them that it may hear.
    pub(crate) fn regions(
        &self,
        nodes: &NodeSet,
        radius: f64,
        control: &Control,
    ) -> Result<Vec<(Region, NodeSet)>, Error> {
        let whole = match self.kind {
            Kind::Free => {
                let points: Vec<Point> =
                    nodes.iter().map(|at| self.reception.position(at)).collect();
                Some(self.rectangle(Rectangle::around(self.reception.coords(), &points)))
            }
            _ => Some(self.listed_around(nodes))
                .filter(|sites| !sites.is_empty())
                .map(|s| self.group(s)),
        };
        let regions = whole.map(|whole| self.subdivide(whole, nodes, radius, control));
        if control.should_stop() { Err(Error::Stopped) } else { Ok(regions.unwrap_or_default()) }
    }

    fn subdivide(
        &self,
        region: Region,
        nodes: &NodeSet,
        radius: f64,
        control: &Control,
    ) -> Vec<(Region, NodeSet)> {
        // A smaller share of the work is not worth a thread.
        const PARALLEL_BLOCKS: usize = 48;
        let heard = self.may_hear(&region).and(nodes);
        let is_wide = !heard.is_empty() && region.radius > radius && !control.should_stop();
        let Some([lower, upper]) = is_wide.then(|| self.halves(&region)).flatten() else {
            return if heard.is_empty() { Vec::new() } else { vec![(region, heard)] };
        };
        let is_parallel = heard.words().len() >= PARALLEL_BLOCKS;
        let lower = || self.subdivide(lower, &heard, radius, control);
        let upper = || self.subdivide(upper, &heard, radius, control);
        let (mut lower, upper) =
            if is_parallel { rayon::join(lower, upper) } else { (lower(), upper()) };
        lower.extend(upper);
        lower
    }

    /// `None` for a single site.
    pub(crate) fn halves(&self, region: &Region) -> Option<[Region; 2]> {
        match &region.members {
            Members::Free(area) => {
                Some(area.halves(self.reception.coords())?.map(|a| self.rectangle(a)))
            }
            Members::Listed(sites) if sites.len() > 1 => {
                let mut placed = self.placed(sites);
                halve(&mut placed, sites.len() / 2, |site| site.0);
                let (lower, upper) = placed.split_at(sites.len() / 2);
                Some([lower, upper].map(|half| self.group(half.iter().map(|at| at.1).collect())))
            }
            Members::Listed(_) | Members::Point => None,
        }
    }

    /// Smaller regions that stand for all of `region`: its quarters, or if so few nodes are in doubt
    /// that this is cheap, a site for each maximal set of nodes that it has.
    pub(crate) fn pieces(&self, region: &Region, control: &Control) -> Option<Vec<Region>> {
        if let Members::Free(_) = region.members {
            let sure = self.reception.surely_near(region.centre, region.radius);
            let doubtful = self.may_hear(region).without(&sure);
            if doubtful.len() <= FEW_DOUBTFUL && !sure.is_empty() {
                let undecided = (0..).zip(doubtful.iter()).collect();
                let found =
                    self.maximal_sites(region, sure.iter().collect(), undecided, 1, control)?;
                let point = |site: &Site| Region {
                    centre: self.position(site),
                    radius: 0.0,
                    members: Members::Point,
                };
                return Some(found.iter().map(|found| point(&found.site)).collect());
            }
        }
        let halve = |region: Region| self.halves(&region).map_or_else(|| vec![region], Vec::from);
        Some(halve(region.clone()).into_iter().flat_map(halve).collect())
    }

    /// At least the nodes that some site of `region` hears. For a single site it is exact.
    pub(crate) fn may_hear(&self, region: &Region) -> NodeSet {
        match (&region.members, &self.kind) {
            (Members::Listed(sites), _) if sites.len() == 1 => self.heard(&region.site()),
            (Members::Listed(sites), Kind::OnNodes(_)) => {
                let hosts = sites.iter().filter_map(|&site| self.listed.open[site as usize].node);
                let hosts =
                    hosts.map(|host| udg_graph::Word::of(self.blocks.renumbered[host as usize]));
                self.reception.on_any(&self.blocks.union(hosts))
            }
            _ => self.reception.maybe_near(region.centre, region.radius),
        }
    }

    fn rectangle(&self, area: Rectangle) -> Region {
        let radius = area.radius(self.reception.coords());
        Region { centre: area.centre(), radius, members: Members::Free(area) }
    }

    fn group(&self, mut sites: Vec<u32>) -> Region {
        let placed = self.placed(&sites);
        let mean = [0, 1, 2]
            .map(|axis| placed.iter().map(|at| at.0[axis]).sum::<f64>() / sites.len() as f64);
        let rank = |&at: &usize| (self.listed_cost(sites[at]), squared_gap(&placed[at].0, &mean));
        let by_rank = |a: &usize, b: &usize| rank(a).partial_cmp(&rank(b)).unwrap_or(a.cmp(b));
        let first = (0..sites.len()).min_by(by_rank).unwrap_or(0);
        let chord =
            placed.iter().map(|at| squared_gap(&at.0, &placed[first].0)).fold(0.0, f64::max).sqrt();
        let radius = match self.reception.coords() {
            _ if sites.len() == 1 => 0.0,
            Coords::Planar => chord * (1.0 + 1e-12),
            // More than the geodesic, and than the rounding of coordinates of the Earth's size.
            _ => chord * (1.0 + (chord / 6e6).powi(2)) + 1e-7,
        };
        sites.swap(0, first);
        let centre = self.position(&Site::Listed(sites[0]));
        Region { centre, radius, members: Members::Listed(sites.into()) }
    }

    fn placed(&self, sites: &[u32]) -> Vec<([f64; 3], u32)> {
        sites.iter().map(|&site| (self.listed_places[site as usize], site)).collect()
    }
}
