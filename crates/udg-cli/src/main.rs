//! The `udg` command.

mod plan;

fn main() {}
