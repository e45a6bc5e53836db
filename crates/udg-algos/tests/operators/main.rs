//! The operators' constraints on gateway plans, alone and combined.

mod brute;
mod cases;

mod combinations;
mod examples;
mod faults;
mod reports;
