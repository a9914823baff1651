//! Inputs on which the fuzzer once found a fault, and which no Markdown case can express.
