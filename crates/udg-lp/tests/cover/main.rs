//! The cover engine against brute force.

mod cases;
mod partial;
mod solving;
