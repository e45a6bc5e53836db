//! Prices for the clients that overpay no facility. Both routes prune with them.
//!
//! Any solution costs at least the sum of the prices plus the slacks of the facilities it opens.

use super::meter::Meter;
use super::table::Table;
use crate::Error;

/// Subgradient steps, unless they would read more pairs than [`MOST_READS`].
const STEPS: usize = 3000;
const MOST_READS: usize = 300_000_000;
/// The first and the last step, as shares of a client's price.
const STEP_LENGTHS: (f64, f64) = (0.1, 1e-6);
/// The share of the last direction that is kept. It damps the zigzag of plain subgradients.
const MOMENTUM: f64 = 0.7;

pub(super) struct Dual {
    pub(super) prices: Vec<f64>,
    /// What is left unpaid of each facility.
    pub(super) slacks: Vec<f64>,
    pub(super) bound: f64,
}

impl Dual {
    /// Prices of 0, which rule nothing out.
    pub(super) fn zero(table: &Table) -> Self {
        Self { prices: vec![0.0; table.rows.len()], slacks: table.opening.clone(), bound: 0.0 }
    }

    /// The better of dual ascent alone, and dual ascent after subgradient steps.
    pub(super) fn new(table: &Table, meter: &Meter) -> Result<Self, Error> {
        let plain = Self::ascend(table, vec![0.0; table.rows.len()], meter)?;
        let stepped = subgradient(table, &plain, meter)?;
        let refined = Self::ascend(table, without_overpaying(table, &stepped), meter)?;
        Ok(if refined.bound > plain.bound { refined } else { plain })
    }

    /// Differences in cost below this are rounding.
    pub(super) fn tolerance(&self) -> f64 {
        self.bound * 1e-10
    }

    /// How far above the bound to look for a solution: a little at first, then ever farther.
    pub(super) fn gaps(&self) -> impl Iterator<Item = f64> + use<> {
        let first = (self.bound * 1e-6).max(f64::MIN_POSITIVE);
        std::iter::successors(Some(first), |gap| gap.is_finite().then_some(gap * 1.5))
    }

    /// Raises each price in turn to the next cost in its row, while the slacks allow.
    fn ascend(table: &Table, mut prices: Vec<f64>, meter: &Meter) -> Result<Self, Error> {
        let mut slacks = slacks(table, &prices);
        slacks.iter_mut().for_each(|slack| *slack = slack.max(0.0));
        let mut rising: Vec<usize> = (0..prices.len()).collect();
        while !rising.is_empty() {
            meter.look()?;
            rising.retain(|&client| {
                let (row, price) = (&table.rows[client], &mut prices[client]);
                let (paid, beyond) = row.split_at(row.partition_point(|pair| pair.1 <= *price));
                let room = paid.iter().map(|pair| slacks[pair.0 as usize]).fold(f64::MAX, f64::min);
                let next = beyond.first().map(|pair| pair.1).filter(|next| next - *price < room);
                let rise = next.map_or(room, |next| next - *price);
                paid.iter().for_each(|pair| slacks[pair.0 as usize] -= rise);
                *price = next.unwrap_or(*price + room);
                next.is_some()
            });
        }
        Ok(Self { bound: prices.iter().sum(), prices, slacks })
    }
}

/// The pairs of `client` that cost less than `price`.
fn below(table: &Table, client: usize, price: f64) -> impl Iterator<Item = &(u32, f64)> {
    table.rows[client].iter().take_while(move |pair| pair.1 < price)
}

fn slacks(table: &Table, prices: &[f64]) -> Vec<f64> {
    let mut slacks = table.opening.clone();
    for (client, &price) in prices.iter().enumerate() {
        for &(facility, cost) in below(table, client, price) {
            slacks[facility as usize] -= price - cost;
        }
    }
    slacks
}

/// Climbs the Lagrangian bound, in which facilities may be overpaid at the cost of the excess.
fn subgradient(table: &Table, start: &Dual, meter: &Meter) -> Result<Vec<f64>, Error> {
    let mut prices = start.prices.clone();
    let reads = prices.iter().enumerate().map(|(at, &price)| 1 + below(table, at, price).count());
    let steps = (MOST_READS / (2 * reads.sum::<usize>()).max(1)).clamp(1, STEPS);
    let shrink = (STEP_LENGTHS.1 / STEP_LENGTHS.0).powf(1.0 / steps as f64);
    let mean = start.bound / prices.len() as f64;
    let mut directions = vec![0.0; prices.len()];
    let (mut best, mut length) = ((start.bound, prices.clone()), STEP_LENGTHS.0);
    for _ in 0..steps {
        meter.look()?;
        let slacks = slacks(table, &prices);
        let value = prices.iter().sum::<f64>() + slacks.iter().map(|s| s.min(0.0)).sum::<f64>();
        if value > best.0 {
            best = (value, prices.clone());
        }
        let mut is_optimal = true;
        for (client, (price, direction)) in prices.iter_mut().zip(&mut directions).enumerate() {
            let overpaid =
                below(table, client, *price).filter(|pair| slacks[pair.0 as usize] < 0.0);
            let gradient = 1.0 - overpaid.count() as f64;
            is_optimal &= gradient == 0.0;
            *direction = MOMENTUM * *direction + (1.0 - MOMENTUM) * gradient.max(-2.0);
            let step = length * (start.prices[client] + mean) / 2.0 * *direction;
            *price = (*price + step).clamp(0.0, table.caps[client] * (1.0 + length));
        }
        if is_optimal {
            break;
        }
        length *= shrink;
    }
    Ok(best.1)
}

/// Scales down what each overpaid facility receives.
fn without_overpaying(table: &Table, prices: &[f64]) -> Vec<f64> {
    let mut prices: Vec<f64> = prices.iter().zip(&table.caps).map(|(a, b)| a.min(*b)).collect();
    for (facility, &opening) in (0..).zip(&table.opening) {
        let paid = table.saving(facility, |client| prices[client]);
        if paid > opening {
            for &(client, cost) in &table.columns[facility as usize] {
                let price = &mut prices[client as usize];
                *price = price.min(cost + (*price - cost).max(0.0) * (opening / paid));
            }
        }
    }
    prices
}
