//! Archives and compound files.

use std::io::{self, Cursor, Read};

use fdt_xdr::Code;
use flate2::bufread::MultiGzDecoder;
use memchr::memmem;
use zip::ZipArchive;

use crate::search::Search;

/// A container that starts this early, after a length or a version, is not there by chance.
const MAX_HEADER: usize = 64;

#[derive(Clone, Copy)]
pub(crate) enum Format {
    Zip,
    Compound,
    Gzip,
}

impl Format {
    pub const ALL: [(&[u8], Self); 4] = [
        (b"PK\x03\x04", Self::Zip),
        (b"PK\x05\x06", Self::Zip),
        (b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", Self::Compound),
        (b"\x1F\x8B\x08", Self::Gzip),
    ];

    /// The first container in some bytes.
    fn find(bytes: &[u8]) -> Option<(usize, Self)> {
        let mut first = None;
        for (magic, format) in Self::ALL {
            // Three bytes would turn up by chance, so gzip counts only at the start or after a length.
            let end =
                if let Self::Gzip = format { 4 } else { first.map_or(bytes.len(), |(at, _)| at) };
            let start = memmem::find(&bytes[..bytes.len().min(end + magic.len())], magic);
            first = start.map(|at| (at, format)).or(first);
        }
        first
    }
}

impl Search<'_> {
    pub fn bytes(&mut self, bytes: &[u8]) {
        let Some((start, format)) = Format::find(bytes) else { return self.text_in_bytes(bytes) };
        let (before, container) = bytes.split_at(start);
        let problem = match format {
            Format::Zip => match ZipArchive::new(Cursor::new(container)) {
                Ok(archive) => {
                    self.text_in_bytes(before);
                    return self.zip(archive);
                }
                Err(cause) => format!("the ZIP archive is cut short or damaged: {cause}"),
            },
            Format::Compound => match cfb::CompoundFile::open(Cursor::new(container)) {
                Ok(file) => {
                    self.text_in_bytes(before);
                    return self.compound(file);
                }
                Err(cause) => format!("the compound file is cut short or damaged: {cause}"),
            },
            Format::Gzip => match self.gzip(container) {
                Ok(()) => return,
                Err(cause) => format!("the gzip archive is cut short or damaged: {cause}"),
            },
        };
        // Eight bytes do not turn up by chance.
        if start <= MAX_HEADER || matches!(format, Format::Compound) {
            self.fail(Code::InvalidContainer, problem);
        }
        self.text_in_bytes(if start <= MAX_HEADER { before } else { bytes });
    }

    fn zip(&mut self, mut archive: ZipArchive<Cursor<&[u8]>>) {
        let total =
            archive.decompressed_size().map_or(0, |size| u64::try_from(size).unwrap_or(u64::MAX));
        // What it says of its size is known at once, and no member may be larger than it says.
        let before = self.cost;
        if !self.afford(total, archive.len()) {
            return;
        }
        self.cost = before;
        for index in 0..archive.len() {
            let name = archive.name_for_index(index).and_then(Result::ok).map(String::from);
            let is_encrypted = archive.by_index_raw(index).is_ok_and(|member| member.encrypted());
            self.at(&name.unwrap_or_else(|| format!("member {index}")), |search| {
                match archive.by_index(index) {
                    _ if is_encrypted => search.fail(
                        Code::InvalidContainer,
                        "this member is encrypted; export the project without a password",
                    ),
                    Ok(member) => search.member(member.size(), member),
                    Err(cause) => search.fail(
                        Code::InvalidContainer,
                        format!("this member cannot be unpacked: {cause}"),
                    ),
                }
            });
            if self.is_over() {
                return;
            }
        }
    }

    fn compound(&mut self, mut file: cfb::CompoundFile<Cursor<&[u8]>>) {
        let mut streams = Vec::new();
        for entry in file.walk() {
            // Deep storages make long paths.
            if !self.afford(entry.path().as_os_str().len() as u64, usize::from(!entry.is_stream()))
            {
                return;
            }
            streams.extend(entry.is_stream().then(|| (entry.path().to_owned(), entry.len())));
        }
        for (path, size) in streams {
            let parts: Vec<_> = path.iter().skip(1).map(|part| part.to_string_lossy()).collect();
            self.at(&parts.join("/"), |search| match file.open_stream(&path) {
                Ok(stream) => search.member(size, stream),
                Err(cause) => search
                    .fail(Code::InvalidContainer, format!("this stream cannot be read: {cause}")),
            });
            if self.is_over() {
                return;
            }
        }
    }

    /// It does not say its size, so it is measured first, which takes no memory.
    fn gzip(&mut self, bytes: &[u8]) -> io::Result<()> {
        let most = (self.limits.member_size as u64).saturating_add(1);
        let size = io::copy(&mut MultiGzDecoder::new(bytes).take(most), &mut io::sink())?;
        self.member(size, MultiGzDecoder::new(bytes));
        Ok(())
    }

    fn member(&mut self, size: u64, mut reader: impl Read) {
        let (limit, mut bytes) = (self.limits.member_size, Vec::new());
        if !self.afford(size, 1) {
            return;
        } else if size > limit as u64 {
            return self.fail(
                Code::LimitExceeded,
                format!("this member unpacks to more than {limit} bytes (limit `member_size`)"),
            );
        }
        let read = (&mut reader).take(size).read_to_end(&mut bytes);
        // The checksum is compared at the end.
        match read.and_then(|_| reader.read(&mut [0])) {
            Ok(0) => self.nested(|search| search.bytes(&bytes)),
            Err(cause) if !is_about_size(&cause) => self.fail(
                Code::InvalidContainer,
                format!("this member is cut short or damaged: {cause}"),
            ),
            _ => self.fail(
                Code::LimitExceeded,
                format!("this member unpacks to more than the {size} bytes that it states"),
            ),
        }
    }
}

fn is_about_size(error: &io::Error) -> bool {
    error.to_string().contains("larger than")
}
