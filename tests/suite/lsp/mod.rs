//! `fcheck lsp`, driven through its standard input and output.

mod client;
mod features;
mod protocol;
mod workspace;
