//! The cover engine against brute force.

mod bound;
mod cases;
mod partial;
mod solving;
