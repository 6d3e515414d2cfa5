//! The replies to the most used universal commands, which need no channel document.

use std::fmt;

use jiff::civil::Date;

use super::commands;
use super::identity::{Identity, LONG_TAG_LENGTH, packed_name, short_tag};
use super::words::unit_symbol;
use crate::comm::DataError;
use crate::comm::text::{latin1_name, unpack_date};

/// The unit, and the value as a float.
const QUANTITY_LENGTH: usize = 5;
/// HART's names for the primary, secondary, tertiary and quaternary variable.
const VARIABLE_NAMES: [&str; 4] = ["PV", "SV", "TV", "QV"];

/// A measured value. It prints as `2.5 bar`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Quantity {
    /// The value. It is NaN if the device does not have it.
    pub value: f32,
    /// The code of its unit. [`unit_symbol`] knows the common ones.
    pub unit: u8,
}

/// What a device has answered.
///
/// ```
/// use fdt_runtime::comm::hart::UniversalReply;
///
/// let reply = UniversalReply::decode(1, &[7, 0x40, 0x20, 0, 0])?.unwrap();
/// assert_eq!(reply.to_string(), "2.5 bar");
/// # Ok::<(), fdt_runtime::comm::DataError>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum UniversalReply {
    /// The reply to command 0, 11 or 21.
    Identity(Identity),
    /// The reply to command 1.
    PrimaryVariable(Quantity),
    /// The reply to command 2.
    #[non_exhaustive]
    LoopCurrent {
        /// The current.
        milliamperes: f32,
        /// Where the primary variable is in its range.
        percent: f32,
    },
    /// The reply to command 3.
    #[non_exhaustive]
    DynamicVariables {
        /// The loop current.
        milliamperes: f32,
        /// The primary variable, and up to three more.
        variables: Vec<Quantity>,
    },
    /// The reply to command 13.
    #[non_exhaustive]
    Tag {
        /// The tag, of up to 8 characters.
        tag: String,
        /// The descriptor, of up to 16 characters.
        descriptor: String,
        /// The date that the device stores. `None` until someone has set it.
        date: Option<Date>,
    },
    /// The reply to command 20.
    LongTag(String),
}

fn float(bytes: &[u8]) -> f32 {
    f32::from_be_bytes([bytes[0], bytes[1], bytes[2], bytes[3]])
}

fn quantity(bytes: &[u8]) -> Quantity {
    Quantity { unit: bytes[0], value: float(&bytes[1..]) }
}

impl UniversalReply {
    /// Reads the data of a reply, without its two status bytes. `None` for any other command.
    pub fn decode(command: u8, data: &[u8]) -> Result<Option<Self>, DataError> {
        let take = |length| DataError::take(data, length, "the reply");
        Ok(Some(match command {
            commands::READ_IDENTITY
            | commands::READ_IDENTITY_BY_TAG
            | commands::READ_IDENTITY_BY_LONG_TAG => {
                Self::Identity(Identity::from_command_0(data)?)
            }
            commands::READ_PRIMARY_VARIABLE => {
                Self::PrimaryVariable(quantity(take(QUANTITY_LENGTH)?))
            }
            commands::READ_LOOP_CURRENT => {
                let data = take(8)?;
                Self::LoopCurrent { milliamperes: float(data), percent: float(&data[4..]) }
            }
            commands::READ_DYNAMIC_VARIABLES => {
                let milliamperes = float(take(4)?);
                let variables = data[4..].chunks_exact(QUANTITY_LENGTH).take(VARIABLE_NAMES.len());
                Self::DynamicVariables {
                    milliamperes,
                    variables: variables.map(quantity).collect(),
                }
            }
            commands::READ_TAG => {
                let data = take(21)?;
                Self::Tag {
                    tag: short_tag(data)?,
                    descriptor: packed_name(&data[6..18]),
                    date: unpack_date(&data[18..]),
                }
            }
            commands::READ_LONG_TAG => Self::LongTag(latin1_name(take(LONG_TAG_LENGTH)?)),
            _ => return Ok(None),
        }))
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const NOT_USED: u8 = 250;
        const NONE: u8 = 251;
        match (self.unit, unit_symbol(self.unit)) {
            (NOT_USED, _) => f.write_str("not used"),
            (NONE, _) => write!(f, "{}", self.value),
            (_, Some(symbol)) => write!(f, "{} {symbol}", self.value),
            (code, None) => write!(f, "{} in unit {code}", self.value),
        }
    }
}

impl fmt::Display for UniversalReply {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Identity(identity) => write!(
                f,
                "manufacturer {}, type {}, serial number {}, HART {}",
                identity.manufacturer,
                identity.device_type(),
                identity.device_id,
                identity.universal_revision
            ),
            Self::PrimaryVariable(quantity) => quantity.fmt(f),
            Self::LoopCurrent { milliamperes, percent } => {
                write!(f, "{milliamperes} mA, {percent} %")
            }
            Self::DynamicVariables { milliamperes, variables } => {
                write!(f, "{milliamperes} mA")?;
                for (name, quantity) in VARIABLE_NAMES.iter().zip(variables) {
                    write!(f, ", {name} {quantity}")?;
                }
                Ok(())
            }
            Self::Tag { tag, descriptor, date } => {
                write!(f, "tag {tag:?}, descriptor {descriptor:?}")?;
                if let Some(date) = date {
                    write!(f, ", date {date}")?;
                }
                Ok(())
            }
            Self::LongTag(tag) => write!(f, "long tag {tag:?}"),
        }
    }
}
