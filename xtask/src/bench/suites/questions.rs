//! Random questions for `gateways`, drawn so that few have no plan.

use std::ops::RangeInclusive;

use fastrand::Rng;

use crate::bench::inputs::{Data, Input};
use crate::bench::job::Job;
use crate::datasets::{Dataset, Kind};

/// The default of `--time-limit`.
pub const TIME_LIMIT: f64 = 10.0;
/// In metres, from Wi-Fi in a street to LoRa in open country.
const RANGES: RangeInclusive<f64> = 50.0..=10_000.0;
const TOWN_SIZES: [usize; 3] = [3000, 15_000, 50_000];

/// The same `seed` and real networks give the same questions.
pub fn draw(data: Option<&Data>, seed: u64, count: usize) -> Vec<Job> {
    // A laboratory or a continent is one clique, or has no link, at all of these ranges.
    let real = data.into_iter().flat_map(Data::networks);
    let real: Vec<Input> = real.filter(|input| RANGES.contains(&input.range)).collect();
    let mut rng = Rng::with_seed(seed);
    let mut draw_one = |_| {
        let range = log_uniform(&mut rng, RANGES);
        let input = match rng.u32(..(real.len() + TOWN_SIZES.len()) as u32) as usize {
            place if place < real.len() => Input { range, ..real[place].clone() },
            place => {
                let town = Dataset::new(Kind::Town, TOWN_SIZES[place - real.len()], 0);
                Input::generated(Dataset { seed: rng.u64(1..1000), ..town }, range)
            }
        };
        question(&input, &mut rng)
    };
    (0..count).map(&mut draw_one).collect()
}

/// Half ask for the fewest gateways, three in ten for the fewest hops, and the rest for their sum.
fn question(input: &Input, rng: &mut Rng) -> Job {
    let goal = rng.u32(..10);
    let (has_hop_limit, is_sum) = (goal < 5, goal >= 8);
    let mut words = vec![match has_hop_limit {
        true => format!("--max-hops {}", log_uniform(rng, 1.0..=15.0)),
        false => format!("-k {}", log_uniform(rng, 2.0..=50.0)),
    }];
    let (mut sites, mut kept) = (None, None);
    let is_on_nodes = rng.f64() < 0.3;
    if is_on_nodes {
        words.push("--sites nodes".into());
    } else if !has_hop_limit && rng.f64() < 0.2 {
        // Under a hop limit, some node is nearly always too far from all listed sites.
        sites = Some(input.sample(500, rng.u64(..1000)));
    }
    if rng.f64() < 0.15 {
        kept = Some(input.sample(rng.u32(1..=5) as usize, rng.u64(..1000)));
    }
    let is_redundant = !is_sum && rng.f64() < 0.2;
    if is_redundant {
        words.push("--redundancy 2".into());
    }
    if is_sum {
        words.push("--objective sum".into());
    } else if rng.f64() < 0.25 {
        words.push(format!("--leave-out {}%", log_uniform(rng, 1.0..=10.0)));
    }
    // With -k, most capacities would be too small for the nodes or too large to matter.
    if has_hop_limit && rng.f64() < 0.25 {
        words.push(format!("--capacity {}", log_uniform(rng, 50.0..=2000.0)));
    } else if has_hop_limit && rng.f64() < 0.1 {
        words.push(format!("--relay-load {}", log_uniform(rng, 10.0..=200.0)));
    }
    // A few gateways cannot serve many components, nor can a lone node host two.
    if !has_hop_limit || (is_redundant && is_on_nodes) {
        words.push("--largest-component".into());
    }
    let job = Job::udg(input, &format!("gateways {}", words.join(" ")), TIME_LIMIT);
    Job { sites, kept, is_made_once: true, may_be_infeasible: true, ..job }
}

/// Rounded to a whole number.
fn log_uniform(rng: &mut Rng, range: RangeInclusive<f64>) -> f64 {
    (range.start() * (range.end() / range.start()).powf(rng.f64())).round()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_seed_names_its_questions_and_they_span_the_ranges_and_options() {
        let keys = |seed| draw(None, seed, 300).iter().map(Job::key).collect::<Vec<_>>();
        assert_eq!(keys(1), keys(1));
        assert_ne!(keys(1), keys(2));
        let ranges: Vec<f64> = draw(None, 1, 300).iter().map(|job| job.input.range).collect();
        assert!(ranges.iter().all(|range| RANGES.contains(range)));
        // The geometric middle of the ranges is 707 m.
        assert!((120..180).contains(&ranges.iter().filter(|&&range| range < 707.0).count()));
        let keys = keys(1);
        for option in ["--keep", "--leave-out", "--redundancy", "--capacity", "--relay-load"] {
            let mut with_option = keys.iter().filter(|key| key.contains(option));
            assert!(with_option.clone().count() > 0, "{option}");
            assert!(option == "--keep" || with_option.all(|key| !key.contains("sum")), "{option}");
        }
    }
}
