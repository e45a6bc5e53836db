//! Dominating sets against brute force.

mod grids;
