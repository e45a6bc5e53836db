//! The `udg` binary, run as a user runs it.

mod sandbox;

mod cover;
mod inspect;
mod relays;
