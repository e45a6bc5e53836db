//! The nearest site that hears some nodes, for searches that shift a gateway.

use udg_geom::TangentPlane;
use udg_graph::NodeSet;

use super::{Candidates, Kind, Site};
use crate::Point;
use crate::blocks::nearest;

/// A shift is aimed amiss by a random share of the range between these, on a logarithmic scale, so
/// that repeats try other sites at every scale.
const JITTER: (f64, f64) = (0.004, 0.8);

impl Candidates<'_> {
    /// A site that hears one of `nodes`, and is about the nearest such to `from`.
    pub(crate) fn nearest_hearing(
        &self,
        nodes: &NodeSet,
        from: Point,
        rng: &mut fastrand::Rng,
    ) -> Option<Site> {
        let (coords, range) = (self.reception.coords(), self.hop_length);
        let length = range * JITTER.0 * (JITTER.1 / JITTER.0).powf(rng.f64());
        let (sin, cos) = (rng.f64() * std::f64::consts::TAU).sin_cos();
        let from = TangentPlane::new(coords, from).lift(Point::new(cos, sin) * length);
        let (target, positions) = (coords.embed(from), &self.blocks.positions);
        match &self.kind {
            Kind::Free => {
                let node = self.reception.position(nearest(positions, nodes, &target, |_| true)?);
                let plane = TangentPlane::new(coords, node);
                let away = plane.flatten(from);
                // A hair inside the range, which rounding cannot undo.
                let position = plane.lift(away * (0.999_999 * range / away.coords.norm()).min(1.0));
                coords.admits(position).then_some(Site::At(position))
            }
            Kind::OnNodes(sites) => {
                let (hosts, has_site) =
                    (self.reception.on_any(nodes), |at| sites[at as usize].is_some());
                sites[nearest(positions, &hosts, &target, has_site)? as usize].map(Site::Listed)
            }
            Kind::Given { index, order, heard } => {
                let node = nearest(positions, &nodes.and(heard), &target, |_| true)?;
                let site = nearest(index, &self.reception.hearing(index, node), &target, |_| true)?;
                Some(Site::Listed(order[site as usize]))
            }
        }
    }
}
