//! Unpacking one member of an archive, or one stream of a compound file, within the limits.

use std::io::{self, ErrorKind, Read};

use fdt_xdr::Code;

use crate::search::Search;

/// Unpacks a member whose container states this `size` for it, and searches it as a file.
pub(super) fn search(search: &mut Search<'_>, size: u64, reader: impl Read) {
    if !search.afford(size, 1) {
        return;
    }
    let limit = search.limits.member_size;
    if size > limit as u64 {
        let message =
            format!("this member unpacks to more than {limit} bytes (limit `member_size`)");
        search.fail(Code::LimitExceeded, message);
        return;
    }

    match unpack(reader, size) {
        Ok(bytes) => search.nested(&bytes, search.start_of_file()),
        Err(Failure::Unsupported(cause)) => {
            search.fail(Code::InvalidContainer, format!("this member cannot be unpacked: {cause}"));
        }
        Err(Failure::Damaged(cause)) => {
            let message = format!("this member is cut short or damaged: {cause}");
            search.fail(Code::InvalidContainer, message);
        }
        Err(Failure::LargerThanStated) => {
            let message =
                format!("this member unpacks to more than the {size} bytes that it states");
            search.fail(Code::LimitExceeded, message);
        }
    }
}

enum Failure {
    Unsupported(io::Error),
    Damaged(io::Error),
    LargerThanStated,
}

impl From<io::Error> for Failure {
    fn from(cause: io::Error) -> Self {
        if cause.kind() == ErrorKind::Unsupported {
            Self::Unsupported(cause)
        } else if cause.to_string().contains("larger than") {
            // The crate zip checks the size too, and tells that only by its message.
            Self::LargerThanStated
        } else {
            Self::Damaged(cause)
        }
    }
}

fn unpack(mut reader: impl Read, size: u64) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    (&mut reader).take(size).read_to_end(&mut bytes)?;

    // A reader compares its checksum only when it is asked to read past the end.
    if reader.read(&mut [0])? > 0 {
        return Err(Failure::LargerThanStated);
    }
    Ok(bytes)
}
