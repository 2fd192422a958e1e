//! End-to-end tests: the two binaries, run as users run them. One module for each topic.

pub mod support;

mod bad_input;
mod batch;
mod checkpoints;
mod files;
mod limits;
mod manners;
mod prove;
mod verify;
