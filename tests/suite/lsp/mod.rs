//! The language server, through the real binary.
