//! The columns of the site table.

use self::Column::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Column {
    Id,
    Parent,
    Depth,
    Chain,
    Type,
    Segments,
    Bases,
    MinLength,
    MaxLength,
    RefPath,
    RefStart,
    RefEnd,
    Alleles,
    Class,
    Children,
    Inside,
}

impl Column {
    #[rustfmt::skip]
    pub const ALL: &[Column] = &[
        Id, Parent, Depth, Chain, Type, Segments, Bases, MinLength, MaxLength,
        RefPath, RefStart, RefEnd, Alleles, Class, Children, Inside,
    ];
    pub const DEFAULT: &[Column] = Column::ALL.split_at(Alleles as usize + 1).0;

    /// Before BED's score and strand.
    pub(super) const BED_FIRST: &[Column] = &[RefPath, RefStart, RefEnd, Id];
    /// After them.
    pub const BED_DEFAULT: &[Column] =
        &[Parent, Depth, Chain, Type, Segments, Bases, MinLength, MaxLength, Alleles];

    pub fn name(self) -> &'static str {
        match self {
            Id => "id",
            Parent => "parent",
            Depth => "depth",
            Chain => "chain",
            Type => "type",
            Segments => "segments",
            Bases => "bases",
            MinLength => "min_length",
            MaxLength => "max_length",
            RefPath => "ref_path",
            RefStart => "ref_start",
            RefEnd => "ref_end",
            Alleles => "alleles",
            Class => "class",
            Children => "children",
            Inside => "inside",
        }
    }
}
