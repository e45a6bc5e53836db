//! `gateways::auto` against the plain set cover over all circle intersections.

mod brute_force;
mod cases;
mod density;
mod methods;
mod oracle;
mod whole_matrix;
