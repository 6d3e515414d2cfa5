//! What can go wrong on a bus, and in the data that it carries.

use std::fmt;
use std::io::{self, ErrorKind};

use fdt_xdr::text::printable;

use super::text::fit_for_xml;
use crate::base::data_types::{CommunicationError, CommunicationErrorKind};

/// Why the bus gave no answer.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum BusError {
    /// The device did not answer in time. The connection stays open. Reported as `timeout`.
    Timeout,
    /// The bus or the device cannot take the request now. Reported as `busy`.
    Busy,
    /// There is no such device. Reported as `noConnection`.
    NoDevice,
    /// The link is gone, for this reason. Reported as `noConnection`, and the connection is
    /// aborted.
    LinkLost(String),
    /// The request cannot be sent, or the answer makes no sense. Reported as `abort`.
    Invalid(String),
}

impl fmt::Display for BusError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Timeout => f.write_str("no answer came in time"),
            Self::Busy => f.write_str("the bus or the device is busy"),
            Self::NoDevice => f.write_str("there is no such device"),
            Self::LinkLost(cause) => write!(f, "the link is lost: {}", printable(cause)),
            Self::Invalid(cause) => f.write_str(&printable(cause)),
        }
    }
}

impl std::error::Error for BusError {}

/// A timeout leaves the connection open, and any other failure of a stream ends it.
impl From<io::Error> for BusError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            ErrorKind::TimedOut | ErrorKind::WouldBlock => Self::Timeout,
            ErrorKind::ResourceBusy => Self::Busy,
            ErrorKind::InvalidData | ErrorKind::InvalidInput => Self::Invalid(error.to_string()),
            _ => Self::LinkLost(error.to_string()),
        }
    }
}

impl From<&BusError> for CommunicationError {
    fn from(error: &BusError) -> Self {
        let kind = match error {
            BusError::Timeout => CommunicationErrorKind::Timeout,
            BusError::Busy => CommunicationErrorKind::Busy,
            BusError::NoDevice | BusError::LinkLost(_) => CommunicationErrorKind::NoConnection,
            BusError::Invalid(_) => CommunicationErrorKind::Abort,
        };
        Self::new(kind).with_descriptor(fit_for_xml(&error.to_string()))
    }
}

/// Why a service failed: on the bus, or because the device refused it with an `R`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Failure<R> {
    /// No answer came. This becomes an `fdt:CommunicationError`.
    Bus(BusError),
    /// The device said no. This becomes the protocol's own error response.
    Refused(R),
}

impl<R: fmt::Debug> fmt::Display for Failure<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bus(error) => error.fmt(f),
            Self::Refused(refusal) => write!(f, "the device refused with {refusal:?}"),
        }
    }
}

impl<R: fmt::Debug> std::error::Error for Failure<R> {}

impl<R> From<BusError> for Failure<R> {
    fn from(error: BusError) -> Self {
        Self::Bus(error)
    }
}

impl<R> From<io::Error> for Failure<R> {
    fn from(error: io::Error) -> Self {
        Self::Bus(error.into())
    }
}

impl<R> Failure<R> {
    /// Moves an error of the bus outside, for `?`. What stays inside is what the device said.
    pub(super) fn split<T>(result: Result<T, Self>) -> Result<Result<T, R>, BusError> {
        match result {
            Ok(value) => Ok(Ok(value)),
            Err(Self::Refused(refusal)) => Ok(Err(refusal)),
            Err(Self::Bus(error)) => Err(error),
        }
    }
}

/// Why bytes could not be turned into values, or values into bytes.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum DataError {
    /// The data ends too early.
    #[non_exhaustive]
    TooShort {
        /// What was being read.
        what: String,
        /// How many bytes that needs.
        needed: usize,
        /// How many there are.
        found: usize,
    },
    /// A value does not fit where it has to go.
    OutOfRange(String),
    /// The device refused the command.
    #[non_exhaustive]
    Refused {
        /// The first status byte.
        code: u8,
        /// Its name, if the channel gives one.
        name: Option<String>,
    },
    /// The bytes or the channel's description make no sense.
    Invalid(String),
}

impl DataError {
    /// The first `needed` bytes, or an error that says that `what` needs more than there are.
    pub(super) fn take<'d>(data: &'d [u8], needed: usize, what: &str) -> Result<&'d [u8], Self> {
        data.get(..needed).ok_or_else(|| Self::TooShort {
            what: what.into(),
            needed,
            found: data.len(),
        })
    }
}

impl fmt::Display for DataError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let message = match self {
            Self::TooShort { what, needed, found } => {
                format!("{what} needs {needed} bytes, but there are only {found}")
            }
            Self::Refused { code, name: Some(name) } => {
                format!("the device answered with status {code}: {name}")
            }
            Self::Refused { code, name: None } => format!("the device answered with status {code}"),
            Self::OutOfRange(message) | Self::Invalid(message) => message.clone(),
        };
        f.write_str(&printable(&message))
    }
}

impl std::error::Error for DataError {}

impl From<DataError> for BusError {
    fn from(error: DataError) -> Self {
        Self::Invalid(error.to_string())
    }
}
