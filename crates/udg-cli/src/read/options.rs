//! The options that say how to read a file. A plan's settings keep them for `verify`.

use clap::{Args, ValueEnum};
use serde::{Deserialize, Serialize};
use udg_algos::Coords;

use super::format::Format;
use super::number::Decimal;
use crate::plan::CoordsName;

#[derive(Debug, Clone, Default, PartialEq, Args, Serialize, Deserialize)]
#[serde(default)]
pub struct ReadOptions {
    /// The column of planar x, by name or by number from 1
    #[arg(long, value_name = "COL", requires = "y", help_heading = "Input")]
    #[arg(conflicts_with_all = ["lon", "lat", "position"])]
    pub x: Option<String>,
    /// The column of planar y
    #[arg(long, value_name = "COL", requires = "x", help_heading = "Input")]
    #[arg(conflicts_with_all = ["lon", "lat", "position"])]
    pub y: Option<String>,
    /// The column of longitudes
    #[arg(long, value_name = "COL", requires = "lat", help_heading = "Input")]
    #[arg(conflicts_with = "position")]
    pub lon: Option<String>,
    /// The column of latitudes
    #[arg(long, value_name = "COL", requires = "lon", help_heading = "Input")]
    #[arg(conflicts_with = "position")]
    pub lat: Option<String>,
    /// One column that holds both coordinates, as "lat, lon" or a WKT point
    #[arg(long, value_name = "COL", help_heading = "Input")]
    pub position: Option<String>,
    /// The column of ids
    #[arg(long, value_name = "COL", help_heading = "Input")]
    pub id: Option<String>,
    /// The kind of positions, whatever the columns are called
    #[arg(long, value_name = "KIND", help_heading = "Input")]
    pub coords: Option<Kind>,
    /// Exchange the two coordinates, for a file that has them the wrong way round
    #[arg(long, help_heading = "Input")]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub swap_axes: bool,
    /// The decimal mark, where a number such as 1,234 leaves a doubt
    #[arg(long, value_name = "MARK", help_heading = "Input")]
    pub decimal: Option<Decimal>,
    /// The sheet of a spreadsheet, or the key of the list in a JSON file
    #[arg(long, value_name = "NAME", alias = "sheet", help_heading = "Input")]
    pub layer: Option<String>,
    /// The file's format, where neither its name nor its contents tell
    #[arg(long, value_name = "NAME", help_heading = "Input")]
    pub input_format: Option<Format>,
    /// Stop at a row without a usable position, in place of skipping it
    #[arg(long, help_heading = "Input")]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub strict: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Planar,
    Lonlat,
}

impl From<CoordsName> for Kind {
    fn from(name: CoordsName) -> Self {
        match name {
            CoordsName::Planar => Self::Planar,
            CoordsName::LonLat => Self::Lonlat,
        }
    }
}

impl ReadOptions {
    /// The kind of positions: that of `--coords`, or else what the file suggests.
    pub(super) fn coords_or(&self, suggested: Coords) -> Coords {
        match self.coords {
            Some(Kind::Planar) => Coords::Planar,
            Some(Kind::Lonlat) => Coords::LonLat,
            None => suggested,
        }
    }

    /// The first option that names a column of positions.
    pub(super) fn position_option(&self) -> Option<&'static str> {
        let options = [("--x", &self.x), ("--lon", &self.lon), ("--position", &self.position)];
        options.iter().find(|option| option.1.is_some()).map(|option| option.0)
    }
}
