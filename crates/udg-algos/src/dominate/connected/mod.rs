//! Dominating sets that hang together.

mod connect;

pub(crate) use connect::connect;
