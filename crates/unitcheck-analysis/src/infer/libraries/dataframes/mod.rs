//! Series and data frames of pandas and polars.

pub mod aggregates;
pub mod columns;
pub mod frames;
pub mod series;
