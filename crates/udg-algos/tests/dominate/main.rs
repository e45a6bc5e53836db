//! Dominating sets against brute force.

mod graphs;
mod grids;
