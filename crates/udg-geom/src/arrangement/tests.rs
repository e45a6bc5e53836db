//! The arrangement of discs, on the inputs that break inexact ones.

use std::collections::BTreeSet;

use crate::crossing::{Crossing, Side};
use crate::{Arrangement, Cell, Coords, Error, LinkRule, MaximalSites, Point};

fn points(list: &[(i32, i32)]) -> Vec<Point> {
    list.iter().map(|&(x, y)| Point::new(x.into(), y.into())).collect()
}

fn holding(centres: &[Point], radius: f64, point: Point) -> Vec<u32> {
    (0..).zip(centres).filter(|disc| (point - disc.1).norm() <= radius).map(|disc| disc.0).collect()
}

fn is_subset(small: &[u32], large: &[u32]) -> bool {
    small.iter().all(|disc| large.contains(disc))
}

fn maximal(sets: impl IntoIterator<Item = Vec<u32>>) -> Vec<Vec<u32>> {
    let sets: BTreeSet<Vec<u32>> = sets.into_iter().collect();
    let is_maximal =
        |set: &&Vec<u32>| !sets.iter().any(|other| other != *set && is_subset(set, other));
    sets.iter().filter(is_maximal).cloned().collect()
}

fn largest_sets(arrangement: &Arrangement) -> Vec<Vec<u32>> {
    let sinks = arrangement.sinks().map(|cell| arrangement.discs(cell));
    maximal(sinks.chain(arrangement.pinches().map(|vertex| arrangement.discs_at(vertex))))
}

/// The laws that every arrangement obeys.
fn sound(centres: &[Point], radius: f64) -> Arrangement {
    let arrangement = Arrangement::new(centres, radius).unwrap();
    let (n, cells) = (centres.len(), arrangement.cells().len());
    assert_eq!(
        arrangement.vertices().len() + cells,
        arrangement.arc_count() + arrangement.component_count() + 1,
        "Euler's formula fails on {centres:?}"
    );
    assert!(cells <= n * n - n + 2);

    let discs: Vec<Vec<u32>> = arrangement.cells().map(|cell| arrangement.discs(cell)).collect();
    for cell in arrangement.cells() {
        if let Some(point) = arrangement.point(cell) {
            assert_eq!(holding(centres, radius, point), discs[cell.index()], "{centres:?}");
        }
    }
    let edges = arrangement.dual_edges();
    for (outer, inner) in &edges {
        let (outer, inner) = (&discs[outer.index()], &discs[inner.index()]);
        let gained: Vec<Point> = inner
            .iter()
            .filter(|disc| !outer.contains(disc))
            .map(|&d| centres[d as usize])
            .collect();
        assert!(is_subset(outer, inner) && !gained.is_empty(), "{centres:?}");
        assert!(gained.iter().all(|&centre| centre == gained[0]), "{centres:?}");
    }
    let ends = arrangement.cells().filter(|&cell| edges.iter().all(|edge| edge.0 != cell));
    assert_eq!(ends.collect::<Vec<_>>(), arrangement.sinks().collect::<Vec<_>>());

    let mut by_predicate: Vec<Vec<u32>> =
        centres.iter().map(|&at| holding(centres, 0.0, at)).collect();
    for (&a, &b) in centres.iter().flat_map(|a| centres.iter().map(move |b| (a, b))) {
        by_predicate.extend(Crossing::left_of(a, b, radius).map(|crossing| {
            let holds = |disc: &u32| crossing.side_of(centres[*disc as usize]) != Side::Outside;
            (0..n as u32).filter(holds).collect()
        }));
    }
    assert_eq!(largest_sets(&arrangement), maximal(by_predicate), "{centres:?}");
    arrangement
}

fn lattice(rng: &mut fastrand::Rng, side: i32, most: usize) -> Vec<Point> {
    let list: Vec<_> =
        (0..rng.usize(1..=most)).map(|_| (rng.i32(0..side), rng.i32(0..side))).collect();
    points(&list)
}

#[test]
fn lattices_full_of_tangencies_triple_points_and_repeats_are_sound() {
    for seed in 0..600 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (side, radius) = [(4, 1.0), (9, 1.0), (6, 2.0), (11, 5.0), (7, 2.5)][seed as usize % 5];
        let centres = lattice(&mut rng, side, 16);
        let arrangement = sound(&centres, radius);
        assert!(arrangement.cells().all(|cell| arrangement.point(cell).is_some()));
        for vertex in arrangement.vertices() {
            let near = holding(&centres, radius + 1e-6, arrangement.position(vertex));
            assert_eq!(near, arrangement.discs_at(vertex));
        }
    }
}

#[test]
fn lattices_that_rounding_has_just_missed_are_sound() {
    for seed in 0..300 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (pitch, shift) = [(0.1, 0.0), (0.3, 4e6), (1e-90, 0.0), (7e90, 0.0)][seed as usize % 4];
        let mut centres = lattice(&mut rng, 5, 12);
        for centre in &mut centres {
            *centre = centre.map(|part| part * pitch + shift);
            if rng.u8(..4) == 0 {
                centre.x = centre.x.next_up();
            }
        }
        sound(&centres, pitch);
    }
}

#[test]
fn sinks_and_pinches_are_what_the_sweep_finds() {
    let rule = LinkRule::new(Coords::Planar, 1.0).unwrap();
    for seed in 0..200 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let centres = match seed % 2 {
            0 => lattice(&mut rng, 6, 25),
            _ => (0..25).map(|_| Point::new(rng.f64(), rng.f64()) * 5.0).collect(),
        };
        let swept = MaximalSites::new(&centres, rule).unwrap().all();
        assert_eq!(largest_sets(&sound(&centres, rule.reach())), swept, "seed {seed}");
    }
}

#[test]
fn the_bound_on_cells_is_reached() {
    for n in 1..12 {
        let row: Vec<Point> = (0..n).map(|at| Point::new(at as f64 / 10.0, 0.0)).collect();
        assert_eq!(sound(&row, 1.0).cells().len(), n * n - n + 2);
    }
}

#[test]
fn closed_discs_meet_where_no_cell_is() {
    for (centres, radius) in
        [(points(&[(0, 0), (2, 0)]), 1.0), (points(&[(0, 5), (-4, -3), (4, -3)]), 5.0)]
    {
        let arrangement = sound(&centres, radius);
        assert!(arrangement.cells().all(|cell| arrangement.discs(cell).len() < centres.len()));
        let pinches: Vec<_> =
            arrangement.pinches().map(|at| arrangement.discs_at(at).len()).collect();
        assert_eq!(pinches, [centres.len()]);
    }
}

#[test]
fn an_island_lies_in_the_innermost_lake_around_it() {
    let ring = |half: i32| {
        let square = (-half..=half).flat_map(move |x| (-half..=half).map(move |y| (x, y)));
        square.filter(move |&(x, y)| x.abs().max(y.abs()) == half)
    };
    let list: Vec<_> = ring(0).chain(ring(3)).chain(ring(6)).chain([(9, 0)]).collect();
    let arrangement = sound(&points(&list), 0.7);
    let ring_of = |disc: u32| list[disc as usize].0.abs().max(list[disc as usize].1.abs());
    let edges = arrangement.dual_edges();
    let shores = |cell: Cell| -> Vec<i32> {
        let beside = edges.iter().filter(|edge| edge.0 == cell);
        let rings: BTreeSet<i32> =
            beside.map(|edge| ring_of(arrangement.discs(edge.1)[0])).collect();
        rings.into_iter().collect()
    };
    let bare = arrangement.cells().filter(|&cell| arrangement.discs(cell).is_empty());
    assert_eq!(
        bare.map(shores).collect::<BTreeSet<_>>(),
        [vec![0, 3], vec![3, 6], vec![6, 9]].into()
    );
    assert_eq!(shores(Cell::EXTERIOR), [6, 9]);
}

#[test]
fn the_predicate_agrees_with_measuring_and_sees_the_last_bit() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let [a, b, c] = [(); 3].map(|()| Point::new(rng.f64(), rng.f64()) * 1.4);
        let crossing = Crossing::left_of(a, b, 1.0).unwrap();
        let is_inside = (crossing.position() - c).norm() < 1.0;
        assert_eq!(crossing.side_of(c), if is_inside { Side::Inside } else { Side::Outside });
        assert_eq!((crossing.side_of(a), crossing.side_of(b)), (Side::OnRim, Side::OnRim));
    }
    let from_origin = |x: f64| Crossing::left_of(Point::origin(), Point::new(x, 0.0), 1.0);
    let touches = |x: f64| from_origin(x).map(|crossing| crossing.is_tangency());
    assert_eq!(
        [2.0_f64.next_down(), 2.0, 2.0_f64.next_up(), 0.0].map(touches),
        [Some(false), Some(true), None, None]
    );
}

#[test]
fn nothing_and_too_much_are_handled() {
    let empty = Arrangement::new(&[], 1.0).unwrap();
    assert_eq!((empty.cells().len(), empty.sinks().count()), (1, 0));
    assert!(empty.discs(Cell::EXTERIOR).is_empty() && empty.point(Cell::EXTERIOR).is_some());
    let three = points(&[(0, 0), (1, 0), (0, 1)]);
    assert!(Arrangement::with_limit(&three, 1.0, 3).is_ok());
    let refused = Arrangement::with_limit(&three, 1.0, 2).unwrap_err();
    assert_eq!(refused, Error::TooManyCrossings { limit: 2 });
    assert!(Arrangement::new(&three, 0.0).is_err());
    assert!(Arrangement::new(&[Point::new(f64::NAN, 0.0)], 1.0).is_err());
}

#[test]
fn a_crossing_on_a_third_rim_is_told_from_one_just_beyond() {
    let crossing = Crossing::left_of(Point::new(-4.0, -3.0), Point::new(4.0, -3.0), 5.0).unwrap();
    assert_eq!(crossing.side_of(Point::new(0.0, 5.0)), Side::OnRim);
    assert_eq!(crossing.side_of(Point::new(0.0, 5.0_f64.next_up())), Side::Outside);
}
