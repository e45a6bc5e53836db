//! The algorithms and constructions of the paper on geometric k-centres, against brute force.

mod algorithms;
mod brute;
mod constructions;
