//! Inputs on which the rules for choosing forwarding sets do their worst.
//!
//! Each is a list of planar points for a range of 1, with the source first.

use std::f64::consts::FRAC_PI_2;

use crate::{Error, Point};

/// An input on which the greedy rule takes `levels` relays, though two are enough.
///
/// Two-hop nodes stand in two columns, left and right of the source, and one neighbour reaches
/// each column. They come in `levels` rows, each twice as large as the last, and each row has a
/// neighbour of its own that reaches both of its ends. The largest row left always holds one more
/// node than a column does. There are `2^(levels + 1) + levels + 1` points.
///
/// # Errors
/// [`Error::BadArgument`] unless `levels` is from 2 to 20.
///
/// ```
/// assert_eq!(udg_geom::generate::greedy_trap(3).map(|points| points.len()), Ok(20));
/// ```
pub fn greedy_trap(levels: u32) -> Result<Vec<Point>, Error> {
    if !(2..=20).contains(&levels) {
        return Err(Error::BadArgument("the number of levels must be from 2 to 20"));
    }
    let pitch = 1.0 / f64::from(levels + 1);
    // A disc on the axis reaches this far up and down a column.
    let window = pitch / 4.0;
    let column = (1.0 - window * window).sqrt();
    let mut points = vec![Point::origin(), Point::new(-0.8, 0.5), Point::new(0.8, 0.5)];
    points.extend((1..=levels).map(|level| Point::new(0.0, f64::from(level) * pitch)));
    for level in 1..=levels {
        let count = 1_u32 << (level - 1);
        for rank in 0..count {
            let y = f64::from(level) * pitch + window / 2.0 * f64::from(rank) / f64::from(count);
            points.extend([Point::new(-column, y), Point::new(column, y)]);
        }
    }
    Ok(points)
}

/// An input in one quadrant on which the skyline takes `2 * groups` relays, though `groups` are
/// enough.
///
/// In each group one disc covers two nodes, but is hidden behind two discs that cover one each.
/// There are `5 * groups + 1` points.
///
/// # Errors
/// [`Error::BadArgument`] unless `groups` is from 1 to 1000, past which the gaps near the link
/// rule's slack.
///
/// ```
/// assert_eq!(udg_geom::generate::skyline_trap(3).map(|points| points.len()), Ok(16));
/// ```
pub fn skyline_trap(groups: u32) -> Result<Vec<Point>, Error> {
    if !(1..=1000).contains(&groups) {
        return Err(Error::BadArgument("the number of groups must be from 1 to 1000"));
    }
    let polar = |length: f64, angle: f64| Point::new(length * angle.cos(), length * angle.sin());
    let step = FRAC_PI_2 / f64::from(6 * groups);
    let hidden = 0.8;
    // How far the rim of a hidden disc falls back over one step from its crest.
    let fall = hidden * (1.0 + hidden) / 2.0 * step * step;
    let mut points = vec![Point::origin()];
    for group in 0..groups {
        let angle = f64::from(6 * group + 3) * step;
        points.push(polar(hidden, angle));
        for length in [hidden + 1.5 * fall, 1.0 + hidden - 1.2 * fall] {
            points.extend([polar(length, angle - step), polar(length, angle + step)]);
        }
    }
    Ok(points)
}
