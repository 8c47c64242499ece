//! A language server for EXPRESS.
