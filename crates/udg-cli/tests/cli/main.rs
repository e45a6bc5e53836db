//! The `udg` binary, run as a user runs it.

mod sandbox;

mod cover;
mod facilities;
mod gateways;
mod inspect;
mod links;
mod relays;
mod terminal;
mod verify;
