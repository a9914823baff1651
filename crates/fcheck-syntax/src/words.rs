//! Keywords, names and tokens, as an editor needs them.
