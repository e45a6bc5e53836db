//! The k-centre in any metric and on a line, against brute force.

mod auto;
mod brute;
mod checker;
mod counterexamples;
mod guarantees;
mod intervals;
