//! The replies to the most used universal commands, which need no channel document.

use std::fmt;

use jiff::civil::Date;

use super::identity::{Identity, short_tag};
use super::words::unit_symbol;
use crate::comm::DataError;
use crate::comm::process::{device_text, unpack_ascii};

/// A measured value. It prints as `2.5 bar`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Quantity {
    /// Not a number, if the device does not have it.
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
    /// To command 0, and to 11 and 21.
    Identity(Identity),
    /// To command 1.
    PrimaryVariable(Quantity),
    /// To command 2.
    #[non_exhaustive]
    LoopCurrent {
        /// The current.
        milliamperes: f32,
        /// Where the primary variable is in its range.
        percent: f32,
    },
    /// To command 3.
    #[non_exhaustive]
    DynamicVariables {
        /// The loop current.
        milliamperes: f32,
        /// The primary variable, and up to three more.
        variables: Vec<Quantity>,
    },
    /// To command 13.
    #[non_exhaustive]
    Tag {
        /// Up to 8 characters.
        tag: String,
        /// Up to 16 characters.
        descriptor: String,
        /// `None` until someone has set it.
        date: Option<Date>,
    },
    /// To command 20.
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
            0 | 11 | 21 => Self::Identity(Identity::from_command_0(data)?),
            1 => Self::PrimaryVariable(quantity(take(5)?)),
            2 => Self::LoopCurrent { milliamperes: float(take(8)?), percent: float(&data[4..]) },
            3 => Self::DynamicVariables {
                milliamperes: float(take(4)?),
                variables: data[4..].chunks_exact(5).take(4).map(quantity).collect(),
            },
            13 => Self::Tag {
                tag: short_tag(take(21)?)?,
                descriptor: unpack_ascii(&data[6..18]).trim_end_matches(['@', ' ']).into(),
                date: Date::new(1900 + i16::from(data[20]), data[19] as i8, data[18] as i8).ok(),
            },
            20 => Self::LongTag(device_text(take(32)?, false)),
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
            Self::Identity(own) => {
                let device_type =
                    own.short_ids().map_or(own.expanded_device_type, |ids| ids.1.into());
                write!(
                    f,
                    "manufacturer {}, type {device_type}, serial number {}, HART {}",
                    own.manufacturer, own.device_id, own.universal_revision
                )
            }
            Self::PrimaryVariable(value) => value.fmt(f),
            Self::LoopCurrent { milliamperes, percent } => {
                write!(f, "{milliamperes} mA, {percent} %")
            }
            Self::DynamicVariables { milliamperes, variables } => {
                write!(f, "{milliamperes} mA")?;
                ["PV", "SV", "TV", "QV"]
                    .iter()
                    .zip(variables)
                    .try_for_each(|(name, value)| write!(f, ", {name} {value}"))
            }
            Self::Tag { tag, descriptor, date } => {
                write!(f, "tag {tag:?}, descriptor {descriptor:?}")?;
                date.iter().try_for_each(|date| write!(f, ", date {date}"))
            }
            Self::LongTag(tag) => write!(f, "long tag {tag:?}"),
        }
    }
}
