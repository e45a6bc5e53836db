//! The data of a problem.

use crate::Error;

/// Keeps every sum of costs finite.
const LARGEST_COST: f64 = 1e150;

/// Sites with opening costs, and for each client the sites that may serve it.
///
/// Costs need not obey the triangle inequality.
#[derive(Debug, Clone, PartialEq)]
pub struct Instance {
    opening: Vec<f64>,
    starts: Vec<usize>,
    choices: Vec<(u32, f64)>,
}

impl Instance {
    /// Takes each site's opening cost, and for each client its `(site, cost)` pairs in any order.
    /// Of a site that is listed twice, the cheaper entry counts.
    ///
    /// # Errors
    /// [`Error::BadInstance`] for an unknown site, or a cost that is not from 0 to 1e150.
    pub fn new<L>(opening: Vec<f64>, lists: impl IntoIterator<Item = L>) -> Result<Self, Error>
    where
        L: IntoIterator<Item = (u32, f64)>,
    {
        let is_cost = |cost: f64| (0.0..=LARGEST_COST).contains(&cost);
        if let Some(site) = opening.iter().position(|&cost| !is_cost(cost)) {
            let reason = format!("site {site} has the opening cost {}", opening[site]);
            return Err(Error::BadInstance(reason));
        }
        let (mut starts, mut choices) = (vec![0], Vec::new());
        let mut listed_by = vec![usize::MAX; opening.len()];
        let mut sorted = Vec::new();
        for (client, list) in lists.into_iter().enumerate() {
            // Adding zero turns -0 into 0, so that costs sort like their bits.
            sorted.extend(list.into_iter().map(|(site, cost)| (site, cost + 0.0)));
            sorted.sort_unstable_by_key(|&(site, cost): &(u32, f64)| (cost.to_bits(), site));
            for (site, cost) in sorted.drain(..) {
                let Some(last) = listed_by.get_mut(site as usize).filter(|_| is_cost(cost)) else {
                    let reason = format!("client {client} lists site {site} at the cost {cost}");
                    return Err(Error::BadInstance(reason));
                };
                if std::mem::replace(last, client) != client {
                    choices.push((site, cost));
                }
            }
            starts.push(choices.len());
        }
        Ok(Self { opening, starts, choices })
    }

    /// The number of sites.
    pub fn site_count(&self) -> usize {
        self.opening.len()
    }

    /// The number of clients.
    pub fn client_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The length of all clients' lists together.
    pub fn pair_count(&self) -> usize {
        self.choices.len()
    }

    /// What it costs to open each site.
    pub fn opening_costs(&self) -> &[f64] {
        &self.opening
    }

    /// The `(site, cost)` pairs of `client`: cheapest first, and the lowest site among equals.
    ///
    /// # Panics
    /// If there is no such client.
    #[inline]
    pub fn choices(&self, client: usize) -> &[(u32, f64)] {
        &self.choices[self.starts[client]..self.starts[client + 1]]
    }

    /// The cost of opening the sites `open` and serving each client from the cheapest of them.
    /// `None` if a client has none of them, or a site does not exist.
    pub fn cost(&self, open: &[u32]) -> Option<f64> {
        let mut is_open = vec![false; self.site_count()];
        let mut total = 0.0;
        for &site in open {
            if !std::mem::replace(is_open.get_mut(site as usize)?, true) {
                total += self.opening[site as usize];
            }
        }
        for client in 0..self.client_count() {
            total += self.choices(client).iter().find(|choice| is_open[choice.0 as usize])?.1;
        }
        Some(total)
    }
}
