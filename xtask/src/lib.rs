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

#[doc = include_str!("../../docs/exactness.md")]
struct Exactness;

#[doc = include_str!("../../docs/constrained.md")]
struct Constrained;

#[doc = include_str!("../../docs/reconstruction.md")]
struct Reconstruction;

#[doc = include_str!("../../docs/terrain.md")]
struct Terrain;

#[doc = include_str!("../../docs/algorithms.md")]
struct Algorithms;

#[doc = include_str!("../../docs/tutorials/from-spade.md")]
struct FromSpade;
