//! The workloads of the benchmarks, and what the alternatives do with them.

pub mod peers;
pub mod workloads;
