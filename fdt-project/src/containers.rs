//! Archives and compound files.

use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom};
use std::ops::Range;

use fdt_xdr::Code;
use flate2::bufread::GzDecoder;
use zip::ZipArchive;

use crate::search::Search;
use crate::signatures::{Format, MAX_HEADER, Signatures};

const SECTOR: usize = 512;

/// Notes how far it has been read, because a compound file does not state its length.
struct Measured<'b>(Cursor<&'b [u8]>, &'b mut usize);

impl Read for Measured<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (count, length) = (self.0.read(buffer)?, self.0.get_ref().len() as u64);
        *self.1 = (*self.1).max(self.0.position().min(length) as usize);
        Ok(count)
    }
}

impl Seek for Measured<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

/// The parts of a gzip archive as one. What follows the last is left.
struct Gunzip<'b>(GzDecoder<&'b [u8]>);

impl Read for Gunzip<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let (count, rest) = (self.0.read(buffer)?, *self.0.get_ref());
            if count > 0 || buffer.is_empty() || !rest.starts_with(b"\x1F\x8B") {
                return Ok(count);
            }
            self.0 = GzDecoder::new(rest);
        }
    }
}

impl Search<'_> {
    /// Searches each container in the bytes, and the text around them.
    pub fn bytes(&mut self, bytes: &[u8]) {
        let (mut signatures, mut done) = (Signatures::new(bytes), 0);
        // The unused sectors of a compound file hold what was deleted.
        let mut is_stale = false;
        let step = |at: usize| if at > MAX_HEADER { format!("byte {at}") } else { String::new() };
        while !self.is_over() {
            let next = signatures.next(done);
            let text = &bytes[done..next.map_or(bytes.len(), |(start, _)| start)];
            if !is_stale {
                self.at(&step(done), |search| search.text_in_bytes(text));
            }
            let Some((start, format)) = next else { return };
            if is_stale && format != Format::Compound {
                done = start + 1;
                continue;
            }
            is_stale = format == Format::Compound
                && start <= MAX_HEADER
                && (bytes.len() - start) % SECTOR < 16;
            let archive = signatures.archive_around(start).filter(|own| own.start >= done);
            self.at(&step(start), |search| done = search.container(format, bytes, start, archive));
        }
    }

    /// Returns where it ends. What follows a damaged one is taken for a part of it.
    fn container(
        &mut self,
        format: Format,
        bytes: &[u8],
        start: usize,
        archive: Option<Range<usize>>,
    ) -> usize {
        let (name, end) = match format {
            Format::Zip => ("ZIP archive", self.open_zip(bytes, archive)),
            Format::Gzip => ("gzip archive", self.gzip(&bytes[start..]).map(|size| start + size)),
            Format::Compound => {
                let mut size = 0;
                let file =
                    cfb::CompoundFile::open(Measured(Cursor::new(&bytes[start..]), &mut size));
                let read = file.map(|file| self.compound(file));
                ("compound file", read.map(|()| start + size))
            }
        };
        end.unwrap_or_else(|cause| {
            self.fail(
                Code::InvalidContainer,
                format!("the {name} is cut short or damaged: {cause}"),
            );
            bytes.len()
        })
    }

    fn open_zip(&mut self, bytes: &[u8], archive: Option<Range<usize>>) -> io::Result<usize> {
        let archive = archive.ok_or_else(|| io::Error::other("its directory is not found"))?;
        self.zip(ZipArchive::new(Cursor::new(&bytes[archive.clone()]))?);
        Ok(archive.end)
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

    fn compound(&mut self, mut file: cfb::CompoundFile<Measured<'_>>) {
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

    /// Returns its length. It does not say what it unpacks to, so that is measured first.
    fn gzip(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let most = (self.limits.member_size as u64).saturating_add(1);
        let mut measured = Gunzip(GzDecoder::new(bytes));
        let size = io::copy(&mut (&mut measured).take(most), &mut io::sink())?;
        self.member(size, Gunzip(GzDecoder::new(bytes)));
        Ok(bytes.len() - if size < most { measured.0.get_ref().len() } else { 0 })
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
            Err(cause) if cause.kind() == ErrorKind::Unsupported => self
                .fail(Code::InvalidContainer, format!("this member cannot be unpacked: {cause}")),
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
