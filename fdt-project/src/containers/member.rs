//! What an archive or a compound file holds.

use std::io::{self, ErrorKind, Read};

use fdt_xdr::Code;

use crate::search::Search;

pub(super) fn search(search: &mut Search<'_>, size: u64, mut reader: impl Read) {
    let (limit, mut bytes) = (search.limits.member_size, Vec::new());
    if !search.afford(size, 1) {
        return;
    } else if size > limit as u64 {
        return search.fail(
            Code::LimitExceeded,
            format!("this member unpacks to more than {limit} bytes (limit `member_size`)"),
        );
    }
    let read = (&mut reader).take(size).read_to_end(&mut bytes);
    // The checksum is compared at the end.
    match read.and_then(|_| reader.read(&mut [0])) {
        Ok(0) => search.nested(&bytes, search.start_of_file()),
        Err(cause) if cause.kind() == ErrorKind::Unsupported => {
            search.fail(Code::InvalidContainer, format!("this member cannot be unpacked: {cause}"))
        }
        Err(cause) if !is_about_size(&cause) => search
            .fail(Code::InvalidContainer, format!("this member is cut short or damaged: {cause}")),
        _ => search.fail(
            Code::LimitExceeded,
            format!("this member unpacks to more than the {size} bytes that it states"),
        ),
    }
}

fn is_about_size(error: &io::Error) -> bool {
    error.to_string().contains("larger than")
}
