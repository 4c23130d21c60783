//! Runs the Rust examples of the manual as doctests. The tests of the command fail if a page is
//! missing here.
#![cfg(doctest)]

#[doc = include_str!("../../README.md")]
struct Readme;

#[doc = include_str!("../../docs/editing.md")]
struct Editing;

#[doc = include_str!("../../docs/interpolation.md")]
struct Interpolation;

#[doc = include_str!("../../docs/labels.md")]
struct Labels;

#[doc = include_str!("../../docs/meshing.md")]
struct Meshing;

#[doc = include_str!("../../docs/quality.md")]
struct Quality;

#[doc = include_str!("../../docs/rust.md")]
struct Rust;
