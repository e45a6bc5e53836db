//! Depth-first branch and bound, which splits a node wherever its sites fall apart.

use super::meter::Meter;
use super::model::{Division, Fix, Model, Piece};
use super::relaxation::{Certificate, Patience, Relaxation};

const PATIENCE: Patience = Patience { sweeps: 3, share: 0.1 };

/// Deeper than this, the stack of a worker thread would be at risk.
const DEEPEST: usize = 400;

/// The most pairs that the nodes on the present path may hold together.
const MOST_PAIRS: usize = 50_000_000;

/// Open sites, and their value.
#[derive(Debug, Clone)]
pub(super) struct Found {
    pub(super) value: f64,
    pub(super) open: Vec<u32>,
}

/// The end of a tree search.
pub(super) struct Verdict {
    /// The best solution found below the cutoff.
    pub(super) found: Option<Found>,
    /// Whether no other is better, or none at all is below the cutoff.
    pub(super) is_complete: bool,
}

/// Looks for the best solution that is cheaper than `cutoff`, while the meter lasts.
pub(super) fn explore(model: &Model, start: Relaxation, cutoff: f64, meter: &mut Meter) -> Verdict {
    let mut tree = Tree { meter, depth: 0, pairs: 0, is_complete: true };
    let found = tree.node(model, start, cutoff);
    Verdict { found, is_complete: tree.is_complete }
}

struct Tree<'a, 'b> {
    meter: &'a mut Meter<'b>,
    depth: usize,
    pairs: usize,
    is_complete: bool,
}

/// The best solution so far at a node, and what the decisions made there have settled.
struct Record {
    best: Option<Found>,
    cutoff: f64,
    settled: Found,
    /// The node's own number of each site that remains.
    names: Vec<u32>,
}

impl Record {
    /// What a solution of the remaining model has to beat.
    fn cutoff(&self) -> f64 {
        self.cutoff - self.settled.value
    }

    fn offer(&mut self, found: Option<Found>) {
        if let Some(Found { value, open }) = found {
            let open = open.iter().map(|&site| self.names[site as usize]);
            let open = open.chain(self.settled.open.iter().copied()).collect();
            self.cutoff = value + self.settled.value;
            self.best = Some(Found { value: self.cutoff, open });
        }
    }
}

impl Tree<'_, '_> {
    fn node(&mut self, model: &Model, start: Relaxation, cutoff: f64) -> Option<Found> {
        let names = (0..model.site_count() as u32).collect();
        let settled = Found { value: 0.0, open: Vec::new() };
        let mut record = Record { best: None, cutoff, settled, names };
        self.depth += 1;
        self.pairs += model.size();
        // Opening a site recurses. Closing one, of which there are far more, only loops.
        let (mut relaxation, mut rest) = (start, None);
        while let Some(mut division) =
            self.step(rest.as_ref().unwrap_or(model), &mut relaxation, &mut record)
        {
            if division.pieces.len() != 1 {
                record.offer(self.pieces(&division, &relaxation, record.cutoff()));
                break;
            }
            let piece = division.pieces.remove(0);
            relaxation = relaxation.inherit(&piece);
            record.settled.value += division.constant;
            record.settled.open.extend(division.opened.iter().map(|&s| record.names[s as usize]));
            record.names = piece.sites.iter().map(|&site| record.names[site as usize]).collect();
            rest = Some(piece.model);
        }
        self.depth -= 1;
        self.pairs -= model.size();
        record.best
    }

    /// Bounds `model` and searches one side of it. Returns what is still to be searched.
    fn step(
        &mut self,
        model: &Model,
        relaxation: &mut Relaxation,
        record: &mut Record,
    ) -> Option<Division> {
        if self.meter.is_out() || self.depth > DEEPEST || self.pairs > MOST_PAIRS {
            self.is_complete = false;
            return None;
        }
        let level = |record: &Record| model.proof_level(record.cutoff) - record.settled.value;
        let proof = relaxation.ascend(model, level(record), PATIENCE, self.meter);
        if proof.bound >= level(record) {
            return None;
        }
        let open = relaxation.rounded(model.limit);
        let value = model.value(&open);
        record.offer((value < level(record)).then_some(Found { value, open }));
        if proof.bound >= level(record) {
            return None;
        }
        self.meter.spend(2 * model.size() + 500);
        let mut fixes = proof.fixes(model, level(record));
        let free = fixes.iter().filter(|&&fix| fix == Fix::Free).count();
        if let Some(site) = choose(relaxation, &fixes).filter(|_| 4 * free > 3 * fixes.len()) {
            fixes[site] = Fix::Open;
            if let Some(division) = proof.divide(model, &fixes, level(record)) {
                record.offer(self.pieces(&division, relaxation, record.cutoff()));
            }
            if proof.bound >= level(record) {
                return None;
            }
            fixes[site] = Fix::Closed;
            self.meter.spend(2 * model.size() + 500);
        }
        proof.divide(model, &fixes, level(record))
    }

    /// Solves the pieces in turn, each against what the bounds of the others leave of `cutoff`.
    fn pieces(&mut self, division: &Division, outer: &Relaxation, cutoff: f64) -> Option<Found> {
        let starts: Vec<_> = division.pieces.iter().map(|piece| outer.inherit(piece)).collect();
        let bound = |(piece, start): (&Piece, &Relaxation)| {
            piece.model.round_up(Certificate::new(&piece.model, start.prices.clone()).bound)
        };
        let mut bounds: Vec<f64> = division.pieces.iter().zip(&starts).skip(1).map(bound).collect();
        bounds.push(0.0);
        (1..bounds.len()).rev().for_each(|at| bounds[at - 1] += bounds[at]);
        let mut total = Found { value: division.constant, open: division.opened.clone() };
        for ((piece, start), later) in division.pieces.iter().zip(starts).zip(bounds) {
            let found = self.node(&piece.model, start, cutoff - total.value - later)?;
            total.value += found.value;
            total.open.extend(piece.outer(&found.open));
        }
        (total.value < cutoff).then_some(total)
    }
}

/// The free site to branch on: the nearest to half open.
fn choose(relaxation: &Relaxation, fixes: &[Fix]) -> Option<usize> {
    let score = |site: usize| {
        let level = relaxation.levels[site].min(1.0);
        level * (1.001 - level)
    };
    (0..fixes.len())
        .filter(|&s| fixes[s] == Fix::Free)
        .max_by(|&a, &b| score(a).total_cmp(&score(b)))
}
