//! The bytes of Read Device Identification: function 43, type 14.
//!
//! A unit describes itself in numbered texts, its objects. They are asked for by category.

use std::collections::BTreeMap;

use crate::comm::text::utf8_or_latin1_name;
use crate::comm::{BusError, DataError, Failure};

const FUNCTION: u8 = 43;
const FUNCTION_TYPE: u8 = 14;
/// A refusal has the function with its top bit set.
const REFUSAL: u8 = FUNCTION | 0x80;
/// The function and its type, the category, the conformity level, whether more parts follow, the
/// next object, and the number of objects.
const HEADER_LENGTH: usize = 7;

/// The category of the objects that every unit has: vendor, product code and revision.
pub(super) const BASIC: u8 = 1;
/// The category of the optional objects that the standard defines.
pub(super) const REGULAR: u8 = 2;
pub(super) const FIRST_REGULAR_OBJECT: u8 = 3;

/// The texts by their numbers.
pub(super) type Objects = BTreeMap<u8, String>;

/// The code with which a unit, or the gateway before it, refuses a request.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Exception(u8);

impl Exception {
    const ILLEGAL_FUNCTION: Self = Self(1);
    pub const ILLEGAL_ADDRESS: Self = Self(2);
    const ILLEGAL_VALUE: Self = Self(3);
    const DEVICE_FAILURE: Self = Self(4);
    const BUSY: Self = Self(6);
    const NO_PATH: Self = Self(10);
    const NO_ANSWER: Self = Self(11);

    /// Whether a gateway says that it cannot reach the unit.
    pub fn is_from_gateway(self) -> bool {
        matches!(self, Self::NO_PATH | Self::NO_ANSWER)
    }

    /// Whether the unit does not have what was asked for.
    pub fn is_unsupported(self) -> bool {
        matches!(self, Self::ILLEGAL_FUNCTION | Self::ILLEGAL_ADDRESS | Self::ILLEGAL_VALUE)
    }
}

pub(super) fn bus_error(failure: Failure<Exception>) -> BusError {
    let exception = match failure {
        Failure::Bus(error) => return error,
        Failure::Refused(Exception::BUSY) => return BusError::Busy,
        Failure::Refused(exception) => exception,
    };
    let name = match exception {
        Exception::ILLEGAL_FUNCTION => " (illegal function)",
        Exception::ILLEGAL_ADDRESS => " (illegal data address)",
        Exception::ILLEGAL_VALUE => " (illegal data value)",
        Exception::DEVICE_FAILURE => " (server device failure)",
        Exception::NO_PATH => " (the gateway has no path to it)",
        Exception::NO_ANSWER => " (the gateway gets no answer from it)",
        _ => "",
    };
    let Exception(number) = exception;
    BusError::Invalid(format!("the unit refuses to identify itself, with exception {number}{name}"))
}

pub(super) fn request(category: u8, first_object: u8) -> [u8; 4] {
    [FUNCTION, FUNCTION_TYPE, category, first_object]
}

/// Adds the objects of one part of an answer. Returns the object with which the next part starts.
///
/// It puts up with what real servers send: any conformity level, a count that covers all parts,
/// and a byte too many.
pub(super) fn read_part(
    reply: &[u8],
    objects: &mut Objects,
) -> Result<Option<u8>, Failure<Exception>> {
    // Some servers repeat the function's type before the exception.
    if let [REFUSAL, FUNCTION_TYPE, number] | [REFUSAL, number, ..] = *reply {
        return Err(Failure::Refused(Exception(number)));
    }
    if !reply.starts_with(&[FUNCTION, FUNCTION_TYPE]) {
        return Err(BusError::Invalid("the reply is to another function".into()).into());
    }

    let header =
        DataError::take(reply, HEADER_LENGTH, "the header of the reply").map_err(BusError::from)?;
    let more_follows = header[4] != 0;
    let next_object = header[5];
    let count = header[6];

    let mut rest = &reply[HEADER_LENGTH..];
    for _ in 0..count {
        let [id, length, data @ ..] = rest else { break };
        let text = DataError::take(data, usize::from(*length), &format!("object {id}"))
            .map_err(BusError::from)?;
        objects.entry(*id).or_insert_with(|| utf8_or_latin1_name(text));
        rest = &data[text.len()..];
    }
    Ok(more_follows.then_some(next_object))
}
