//! Writes a small Access (Jet 4) file, with only the parts that MDBTools reads.

const PAGE: usize = 4096;
/// The header's bytes at 0x3e. They are stored under a fixed cipher, and these stand for "no key".
const NO_KEY: [u8; 4] = [0xfb, 0x8a, 0xbc, 0x4e];

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Boolean = 1,
    Short = 3,
    Long = 4,
    Money = 5,
    Double = 7,
    DateTime = 8,
    Text = 10,
    Ole = 11,
    Memo = 12,
}

impl Kind {
    fn fixed_size(self) -> Option<usize> {
        match self {
            Self::Boolean => Some(0),
            Self::Short => Some(2),
            Self::Long => Some(4),
            Self::Money | Self::Double | Self::DateTime => Some(8),
            Self::Text | Self::Ole | Self::Memo => None,
        }
    }
}

/// A value as it is stored. `None` is NULL, or false in a Boolean column.
pub type Cell = Option<Vec<u8>>;

pub fn text(text: &str) -> Cell {
    Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect())
}

/// A file with one table. Each row must fit a page.
pub fn file(name: &str, columns: &[(&str, Kind)], rows: &[Vec<Cell>]) -> Vec<u8> {
    const CATALOG_PAGE: usize = 2;
    const TABLE_PAGE: u32 = 4;
    let mut header = page(0);
    put(&mut header, 4, b"Standard Jet DB\0\x01");
    put(&mut header, 0x3e, &NO_KEY);
    // Page 1 gets the maps of the tables' pages, once those are known.
    let mut pages = vec![header, Vec::new()];
    let catalog = [
        ("Id", Kind::Long),
        ("Type", Kind::Short),
        ("Flags", Kind::Long),
        ("Name", Kind::Text),
        ("LvProp", Kind::Ole),
    ];
    let entry = vec![
        Some(TABLE_PAGE.to_le_bytes().into()),
        Some(vec![1, 0]),
        Some(vec![0; 4]),
        text(name),
        None,
    ];
    add_table(&mut pages, &catalog, &[entry]);
    add_table(&mut pages, columns, rows);
    let maps = [CATALOG_PAGE + 1..CATALOG_PAGE + 2, TABLE_PAGE as usize + 1..pages.len()];
    pages[1] = data_page(0, &maps.map(usage_map));
    pages.concat()
}

fn page(kind: u8) -> Vec<u8> {
    let mut page = vec![0; PAGE];
    page[..2].copy_from_slice(&[kind, 1]);
    page
}

fn put(target: &mut [u8], at: usize, bytes: &[u8]) {
    target[at..at + bytes.len()].copy_from_slice(bytes);
}

fn short(number: usize) -> [u8; 2] {
    u16::try_from(number).unwrap().to_le_bytes()
}

/// A bit for each page that holds a table's rows.
fn usage_map(pages: std::ops::Range<usize>) -> Vec<u8> {
    let mut map = vec![0; 5 + pages.end.div_ceil(8)];
    pages.for_each(|page| map[5 + page / 8] |= 1 << (page % 8));
    map
}

fn data_page(table_page: usize, rows: &[Vec<u8>]) -> Vec<u8> {
    let (mut page, mut start) = (page(1), PAGE);
    put(&mut page, 4, &short(table_page));
    put(&mut page, 12, &short(rows.len()));
    for (index, row) in rows.iter().enumerate() {
        start -= row.len();
        put(&mut page, start, row);
        put(&mut page, 14 + 2 * index, &short(start));
    }
    page
}

fn add_table(pages: &mut Vec<Vec<u8>>, columns: &[(&str, Kind)], rows: &[Vec<Cell>]) {
    let (mut definition, number) = (page(2), pages.len());
    let (mut offset, mut variable, mut names) = (0, 0, Vec::new());
    for (index, (name, kind)) in columns.iter().enumerate() {
        let entry = &mut definition[63 + 25 * index..];
        entry[0] = *kind as u8;
        put(entry, 5, &short(index));
        put(entry, 7, &short(variable));
        entry[15] = kind.fixed_size().is_some().into();
        put(entry, 21, &short(offset));
        put(
            entry,
            23,
            &short(kind.fixed_size().unwrap_or(if *kind == Kind::Text { 510 } else { 0 })),
        );
        offset += kind.fixed_size().unwrap_or(0);
        variable += usize::from(kind.fixed_size().is_none());
        let name = text(name).unwrap();
        names.extend([&short(name.len())[..], &name].concat());
    }
    put(&mut definition, 16, &short(rows.len()));
    put(&mut definition, 43, &[short(variable), short(columns.len())].concat());
    // The maps of used and of free pages, each as a row of page 1.
    let map_row = u8::from(number > 2);
    put(&mut definition, 55, &[map_row, 1, 0, 0].repeat(2));
    put(&mut definition, 63 + 25 * columns.len(), &names);
    pages.push(definition);
    pages.extend(rows.iter().map(|cells| data_page(number, &[row(columns, cells)])));
}

/// The fixed cells, the others, where those start (backwards), and a bit for each that is not NULL.
fn row(columns: &[(&str, Kind)], cells: &[Cell]) -> Vec<u8> {
    const IN_THE_ROW: u32 = 1 << 31;
    let cells = || columns.iter().map(|column| column.1).zip(cells);
    let mut row = short(columns.len()).to_vec();
    for (size, cell) in cells().filter_map(|(kind, cell)| Some((kind.fixed_size()?, cell))) {
        row.extend(cell.clone().unwrap_or(vec![0; size]));
    }
    let mut starts = vec![row.len()];
    for (kind, cell) in cells().filter(|(kind, _)| kind.fixed_size().is_none()) {
        if let Some(bytes) = cell.as_ref().filter(|_| kind != Kind::Text) {
            row.extend((bytes.len() as u32 | IN_THE_ROW).to_le_bytes());
            row.extend([0; 8]);
        }
        row.extend(cell.iter().flatten());
        starts.push(row.len());
    }
    row.extend(starts.iter().rev().flat_map(|start| short(*start)));
    row.extend(short(starts.len() - 1));
    let mut present = vec![0; columns.len().div_ceil(8)];
    for (index, (_, cell)) in cells().enumerate() {
        present[index / 8] |= u8::from(cell.is_some()) << (index % 8);
    }
    [row, present].concat()
}
