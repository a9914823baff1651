//! The editor requests of `fcheck-ide`.
