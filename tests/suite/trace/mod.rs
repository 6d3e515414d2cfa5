//! The tracer, judged by what our own channels did, by a model of loggers, and by planted faults.

mod cases;
mod conversations;
mod faults;
mod frames;
mod habits;
mod loggers;
mod planted;
mod samples;
mod sound;
mod support;
