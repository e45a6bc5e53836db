//! The checker. It follows every route, link by link.

use super::{Interval, Plan, Problem};
use crate::Fault;

/// Returns the most hops on any route of `plan`.
///
/// # Errors
/// The first [`Fault`]: too many gateways, one of the wrong length, or a route that takes a link
/// which does not exist or miscounts its hops.
pub fn check(problem: &Problem, plan: &Plan) -> Result<f64, Fault> {
    let reach = problem.validate().map_err(|error| Fault::new(error.to_string()))?;
    let (intervals, count) = (problem.intervals, plan.gateways.len());
    if count > problem.k {
        return Err(Fault::new(format!("there are {count} gateways, but k is {}", problem.k)));
    }
    let is_misfit =
        |gateway: &Interval| !(gateway.start.is_finite() && problem.fits(*gateway, reach));
    if let Some(index) = plan.gateways.iter().position(is_misfit) {
        return Err(Fault::new(format!("gateway {index} is not {} long", problem.length)));
    }
    if plan.routes.len() != intervals.len() {
        let (routes, needed) = (plan.routes.len(), intervals.len());
        return Err(Fault::new(format!("there are {routes} routes for {needed} intervals")));
    }
    let meet = |a: &Interval, b: &Interval| a.start.max(b.start) <= a.end.min(b.end);
    let mut is_hosted = vec![false; count];
    for (node, (own, route)) in intervals.iter().zip(&plan.routes).enumerate() {
        let Some(gateway) = plan.gateways.get(route.gateway) else {
            return Err(Fault::at(node, format!("uses gateway {}, which is none", route.gateway)));
        };
        let fault = match (route.hops, route.via.map(|via| via as usize)) {
            (0, None) if gateway != own => "is at 0 hops, but is not its gateway",
            (0, None) if std::mem::replace(&mut is_hosted[route.gateway], true) => {
                "is at 0 hops, but its gateway is on another interval"
            }
            (1, None) if !meet(own, gateway) => "is at 1 hop, but does not meet its gateway",
            (0 | 1, None) => continue,
            (_, None) => "is several hops away, but names no next interval",
            (hops, Some(via)) => match intervals.get(via).zip(plan.routes.get(via)) {
                Some((next, _)) if !meet(own, next) => "does not meet its next interval",
                Some((_, onward)) if onward.gateway != route.gateway => {
                    "has a next interval that uses another gateway"
                }
                Some((_, onward)) if hops.checked_sub(1) == Some(onward.hops) => continue,
                Some(_) => "is not one hop beyond its next interval",
                None => "has a next interval that does not exist",
            },
        };
        return Err(Fault::at(node, fault));
    }
    Ok(plan.routes.iter().map(|route| route.hops).max().unwrap_or(0).into())
}
