//! The sectors of a compound file. A stream is a chain of them, and a table gives for each sector
//! the next of its chain.

/// The size of the header, and of a large sector in most files. The others have 4,096 bytes.
pub(crate) const SECTOR_SIZE: usize = 512;
const SMALL_SECTOR_SIZE: usize = 64;
/// Higher numbers name no sector. They are marks, such as the end of a chain.
const LAST_SECTOR: u32 = 0xFFFF_FFFA;
/// The mark of a sector that is not in use.
const FREE: u32 = u32::MAX;

// Where the header has its fields.
const SECTOR_SHIFT: usize = 30;
const TABLE_SECTOR_COUNT: usize = 44;
const DIRECTORY_SECTOR: usize = 48;
const SMALL_TABLE_SECTOR: usize = 60;
const TABLE_LIST_SECTOR: usize = 68;
const TABLE_LIST: usize = 76;

/// The bytes as little-endian numbers of 32 bits.
fn little_endian_u32s(bytes: &[u8]) -> impl Iterator<Item = u32> {
    bytes.as_chunks().0.iter().map(|word| u32::from_le_bytes(*word))
}

/// The little-endian number at an offset, or [`FREE`] if fewer than four bytes are left there.
pub(super) fn u32_at(bytes: &[u8], offset: usize) -> u32 {
    little_endian_u32s(&bytes[offset..]).next().unwrap_or(FREE)
}

pub(super) struct Header<'b> {
    pub sector_size: usize,
    /// Where the chain of the directory starts.
    pub directory_sector: u32,
    /// Where the chain starts that holds the table of the small sectors.
    pub small_table_sector: u32,
    /// How many sectors the table of the large sectors takes.
    table_sector_count: usize,
    /// The start of the list of the sectors that hold the table, and the sector in which that list
    /// goes on.
    table_list: &'b [u8],
    table_list_sector: u32,
}

impl<'b> Header<'b> {
    pub fn read(file: &'b [u8]) -> Option<Self> {
        let header = file.get(..SECTOR_SIZE)?;
        let sector_size = match header[SECTOR_SHIFT] {
            shift @ (9 | 12) => 1 << shift,
            _ => return None,
        };
        let stated_count = u32_at(header, TABLE_SECTOR_COUNT) as usize;
        Some(Self {
            sector_size,
            directory_sector: u32_at(header, DIRECTORY_SECTOR),
            small_table_sector: u32_at(header, SMALL_TABLE_SECTOR),
            table_sector_count: stated_count.min(file.len() / sector_size),
            table_list: &header[TABLE_LIST..],
            table_list_sector: u32_at(header, TABLE_LIST_SECTOR),
        })
    }
}

/// All sectors of one size.
pub(super) struct Sectors<'b> {
    bytes: &'b [u8],
    sector_size: usize,
    /// For each sector, the next of its chain.
    table: Vec<u32>,
}

impl<'b> Sectors<'b> {
    /// The sectors after the header, up to the last that is in use.
    pub fn large(file: &'b [u8], header: &Header<'_>) -> Option<Self> {
        let sector_size = header.sector_size;
        let mut sectors = Self { bytes: file.get(sector_size..)?, sector_size, table: Vec::new() };
        for table_sector in sectors.table_sectors(header)? {
            let table_part = sectors.get(table_sector)?;
            sectors.table.extend(little_endian_u32s(table_part));
        }

        let last_used = sectors.table.iter().rposition(|&next| next != FREE);
        let used_size = last_used.map_or(0, |last| last + 1).saturating_mul(sector_size);
        sectors.bytes = &sectors.bytes[..used_size.min(sectors.bytes.len())];
        Some(sectors)
    }

    pub fn small(bytes: &'b [u8], table: &[u8]) -> Self {
        Self { bytes, sector_size: SMALL_SECTOR_SIZE, table: little_endian_u32s(table).collect() }
    }

    /// The sectors that hold the table.
    fn table_sectors(&self, header: &Header<'_>) -> Option<Vec<u32>> {
        let mut list: Vec<u32> = little_endian_u32s(header.table_list).collect();
        let mut list_sector = header.table_list_sector;
        while list.len() < header.table_sector_count && list_sector <= LAST_SECTOR {
            let list_part = self.get(list_sector)?;
            if list_part.len() < self.sector_size {
                return None;
            }
            list.extend(little_endian_u32s(list_part));
            // The last word of each part says where the list goes on.
            list_sector = list.pop()?;
        }

        list.truncate(header.table_sector_count);
        list.retain(|&sector| sector <= LAST_SECTOR);
        Some(list)
    }

    pub fn total_size(&self) -> usize {
        self.bytes.len()
    }

    /// The bytes of a sector. The last sector of a file may be cut short.
    fn get(&self, sector: u32) -> Option<&'b [u8]> {
        let start = (sector as usize).checked_mul(self.sector_size)?;
        self.bytes.get(start..)?.chunks(self.sector_size).next()
    }

    /// The first `length` bytes of the chain that starts with this sector.
    pub fn chain(&self, mut sector: u32, length: u64) -> Option<Vec<u8>> {
        let mut chain = Vec::new();
        while (chain.len() as u64) < length {
            sector = self.append(sector, &mut chain)?;
        }
        chain.truncate(length as usize);
        Some(chain)
    }

    /// All bytes of the chain that starts with this sector.
    pub fn whole_chain(&self, mut sector: u32) -> Option<Vec<u8>> {
        let mut chain = Vec::new();
        while sector <= LAST_SECTOR {
            sector = self.append(sector, &mut chain)?;
        }
        Some(chain)
    }

    /// Adds a sector to the bytes of its chain, and returns the next.
    fn append(&self, sector: u32, chain: &mut Vec<u8>) -> Option<u32> {
        chain.extend(self.get(sector)?);
        if chain.len() > self.total_size() {
            // The chain runs in a circle.
            return None;
        }
        self.table.get(sector as usize).copied()
    }
}
