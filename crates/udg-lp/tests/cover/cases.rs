//! Random instances, and judges that share nothing with the engine.

use std::collections::BTreeMap;

use fastrand::Rng;
use udg_lp::cover::Instance;

#[derive(Debug, Clone)]
pub struct Column {
    pub cost: f64,
    pub entries: Vec<(u32, u32)>,
    pub least: u32,
    pub most: u32,
}

#[derive(Debug, Clone)]
pub struct Case {
    pub demands: Vec<u32>,
    pub columns: Vec<Column>,
}

impl Case {
    /// Each column's rows lie within `band` of each other, so that [`Self::optimum`] stays quick.
    pub fn random(rng: &mut Rng, rows: u32, columns: u32, band: u32) -> Self {
        let (prices, is_multiple, has_rules) = (rng.u8(..5), rng.u8(..3) == 0, rng.u8(..3) == 0);
        let (is_counted, size) = (is_multiple && rng.bool(), rng.u32(2..=4));
        let demands = (0..rows).map(|_| if is_multiple { rng.u32(..3) } else { 1 }).collect();
        let column = |index: u32| {
            let first = index * rows / columns;
            let mut covered = vec![first];
            covered.extend((1..size).map(|_| first + rng.u32(..band)).filter(|&row| row < rows));
            covered.sort_unstable();
            covered.dedup();
            let mut times = || if is_counted && rng.u8(..4) == 0 { 2 } else { 1 };
            let entries = covered.into_iter().map(|row| (row, times())).collect();
            let cost = match prices {
                0 | 1 => 1.0,
                2 => f64::from(rng.u8(..6)),
                3 => f64::from(rng.u8(10..30)) / 10.0,
                _ => (0.5 + rng.f64()) * 1e-3,
            };
            let (least, most) = match rng.u8(..30) {
                0 if has_rules => (1, rng.u32(1..3)),
                1 if has_rules => (0, 0),
                2..8 if has_rules => (0, 3),
                _ => (0, 1),
            };
            Column { cost, entries, least, most }
        };
        Self { demands, columns: (0..columns).map(column).collect() }
    }

    pub fn instance(&self) -> Instance {
        let mut instance = Instance::new(self.demands.len());
        (0..).zip(&self.demands).for_each(|(row, &demand)| instance.set_demand(row, demand));
        for column in &self.columns {
            let index = instance.add_counted_column(column.cost, column.entries.clone()).unwrap();
            instance.set_copies(index, column.most);
            if column.least > 0 {
                instance.fix(index);
            }
        }
        instance
    }

    /// The rows whose demand `chosen` does not meet.
    pub fn short_rows(&self, chosen: &[u32]) -> Vec<u32> {
        let mut needs = self.demands.clone();
        for &(row, times) in chosen.iter().flat_map(|&c| &self.columns[c as usize].entries) {
            needs[row as usize] = needs[row as usize].saturating_sub(times);
        }
        (0..).zip(needs).filter(|&(_, need)| need > 0).map(|(row, _)| row).collect()
    }

    /// The cost of `chosen`, which must be a cover that keeps all rules.
    pub fn judge(&self, chosen: &[u32]) -> f64 {
        assert!(chosen.is_sorted());
        assert_eq!(self.short_rows(chosen), []);
        for (index, column) in (0..).zip(&self.columns) {
            let taken = chosen.iter().filter(|&&other| other == index).count() as u32;
            assert!((column.least..=column.most).contains(&taken), "column {index}");
        }
        chosen.iter().map(|&column| self.columns[column as usize].cost).sum()
    }

    /// Tries every number of copies of every column, merging choices that leave the same needs.
    pub fn optimum(&self) -> Option<f64> {
        let mut last = vec![None; self.demands.len()];
        for (index, column) in self.columns.iter().enumerate() {
            column.entries.iter().for_each(|entry| last[entry.0 as usize] = Some(index));
        }
        let mut states = BTreeMap::from([(self.demands.iter().map(|&d| d as u8).collect(), 0.0)]);
        for (index, column) in self.columns.iter().enumerate() {
            let mut next: BTreeMap<Vec<u8>, f64> = BTreeMap::new();
            for (needs, cost) in &states {
                for taken in column.least..=column.most {
                    let (mut needs, mut is_dead): (Vec<u8>, _) = (Vec::clone(needs), false);
                    for &(row, times) in &column.entries {
                        let need = &mut needs[row as usize];
                        *need = need.saturating_sub((times * taken) as u8);
                        is_dead |= *need > 0 && last[row as usize] == Some(index);
                    }
                    if !is_dead {
                        let least = next.entry(needs).or_insert(f64::INFINITY);
                        *least = least.min(cost + f64::from(taken) * column.cost);
                    }
                }
            }
            states = next;
        }
        states.get(&vec![0; self.demands.len()]).copied()
    }
}

pub fn assert_close(a: f64, b: f64) {
    assert!((a - b).abs() <= 1e-8 * a.max(b), "{a} is not {b}");
}
