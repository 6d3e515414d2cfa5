//! The bytes of Read Device Identification: function 43, type 14.

use std::collections::BTreeMap;

use crate::comm::process::device_text;
use crate::comm::{BusError, DataError, Failure};

const FUNCTION: [u8; 2] = [43, 14];
const EXCEPTION: u8 = 43 | 0x80;

pub(super) const BASIC: u8 = 1;
pub(super) const REGULAR: u8 = 2;
pub(super) const FIRST_REGULAR_OBJECT: u8 = 3;

pub(super) type Objects = BTreeMap<u8, String>;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Exception(u8);

impl Exception {
    pub const ILLEGAL_ADDRESS: Self = Self(2);

    /// Whether a gateway says that it cannot reach the unit.
    pub fn is_from_gateway(self) -> bool {
        matches!(self.0, 10 | 11)
    }

    /// Whether the unit does not have what was asked for.
    pub fn is_unsupported(self) -> bool {
        matches!(self.0, 1..=3)
    }
}

pub(super) fn bus_error(failure: Failure<Exception>) -> BusError {
    let number = match failure {
        Failure::Bus(error) => return error,
        Failure::Refused(Exception(6)) => return BusError::Busy,
        Failure::Refused(Exception(number)) => number,
    };
    let name = match number {
        1 => " (illegal function)",
        2 => " (illegal data address)",
        3 => " (illegal data value)",
        4 => " (server device failure)",
        10 => " (the gateway has no path to it)",
        11 => " (the gateway gets no answer from it)",
        _ => "",
    };
    BusError::Invalid(format!("the unit refuses to identify itself, with exception {number}{name}"))
}

pub(super) fn request(category: u8, first_object: u8) -> [u8; 4] {
    [FUNCTION[0], FUNCTION[1], category, first_object]
}

/// Adds the objects of one part of an answer. Returns the object with which the next part starts.
///
/// Servers send any conformity level, a count that covers all parts, and a byte too many.
pub(super) fn read_part(
    reply: &[u8],
    objects: &mut Objects,
) -> Result<Option<u8>, Failure<Exception>> {
    if let [EXCEPTION, number] | [EXCEPTION, 14, number] | [EXCEPTION, number, ..] = *reply {
        return Err(Failure::Refused(Exception(number)));
    } else if !reply.starts_with(&FUNCTION) {
        return Err(BusError::Invalid("the reply is to another function".into()).into());
    }
    let header = DataError::take(reply, 7, "the header of the reply").map_err(BusError::from)?;
    let (more_follows, next, count) = (header[4] != 0, header[5], header[6]);
    let mut rest = &reply[7..];
    for _ in 0..count {
        let [id, length, data @ ..] = rest else { break };
        let value = DataError::take(data, usize::from(*length), &format!("object {id}"));
        let value = value.map_err(BusError::from)?;
        objects.entry(*id).or_insert_with(|| device_text(value, true));
        rest = &data[value.len()..];
    }
    Ok(more_follows.then_some(next))
}
