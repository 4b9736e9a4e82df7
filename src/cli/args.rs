//! The command line. Help, completions and the man page are all made from these definitions.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};

use super::deconstruct::Deconstruct;
use super::help;
use crate::OpenOptions;
use crate::output::sites::Column;
use crate::sites::{Class, Kind};

/// Finds every snarl, superbubble and ultrabubble of a pangenome or assembly graph.
#[derive(Parser)]
#[command(version, propagate_version = true, max_term_width = 100, after_help = help::TOP)]
#[command(help_template = help::overview())]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// List every snarl
    #[command(after_help = help::SNARLS)]
    Snarls {
        /// Spell out each tip set as pairs; k sides give k(k-1)/2 lines
        #[arg(long)]
        pairs: bool,
        #[command(flatten)]
        finder: Finder,
    },
    /// List every superbubble
    #[command(after_help = help::SUPERBUBBLES)]
    Superbubbles {
        /// Read each L line as one arc between oriented segments, with no mirror
        #[arg(long)]
        directed: bool,
        /// The same as --gfa --directed
        #[arg(long, conflicts_with = "edge_list", help_heading = ORIGINAL)]
        gfa_directed: bool,
        #[command(flatten)]
        finder: Finder,
    },
    /// List every ultrabubble
    #[command(after_help = help::ULTRABUBBLES)]
    Ultrabubbles {
        /// Also write how they nest to FILE, a tree a line
        #[arg(long, value_name = "FILE", help_heading = ORIGINAL)]
        clsd_trees: Option<PathBuf>,
        #[command(flatten)]
        finder: Finder,
    },
    /// List the bubbles that may hold cycles and inversions, and no bridge
    #[command(after_help = help::PANBUBBLES)]
    Panbubbles {
        /// Also list each side from which walks turn round and come back, as 'x x'
        #[arg(long)]
        hairpins: bool,
        #[command(flatten)]
        finder: Finder,
    },
    /// List the sites in which every segment lies on a walk from end to end
    #[command(after_help = help::BIBUBBLES)]
    Bibubbles(Finder),
    /// List the nested variant sites, with reference coordinates
    #[command(after_help = help::SITES)]
    Sites(Sites),
    /// Write the sites as VCF, with each sample's genotype
    #[command(after_help = help::VCF)]
    Vcf(Vcf),
    /// Write that VCF, with the command line of vg deconstruct
    #[command(after_help = help::DECONSTRUCT)]
    Deconstruct(Deconstruct),
    /// Cut out sites or a region, as a small graph or a picture
    #[command(after_help = help::EXTRACT)]
    Extract(Extract),
    /// Write one web page, to browse the graph's sites
    #[command(after_help = help::REPORT)]
    Report(Report),
    /// Write the components, blocks and SPQR trees
    #[command(after_help = help::SPQR_TREE)]
    SpqrTree {
        /// The output's format
        #[arg(long, value_enum, default_value_t)]
        format: TreeFormat,
        #[command(flatten)]
        source: Source,
        #[command(flatten)]
        common: Common,
    },
    /// Summarise the graph's structure
    #[command(after_help = help::STATS)]
    Stats {
        /// The output's format
        #[arg(long, value_enum, default_value_t)]
        format: StatsFormat,
        #[command(flatten)]
        source: Source,
        #[command(flatten)]
        common: Common,
    },
    /// Print a completion script for a shell
    #[command(after_help = help::COMPLETIONS)]
    Completions {
        /// The shell that will load it
        shell: clap_complete::Shell,
    },
    /// Print the man page
    #[command(after_help = help::MAN)]
    Man,
}

const ORIGINAL: &str = "Options of the original BubbleFinder";
pub const GRAPH: &str =
    "A GFA, GBZ, unitig FASTA, FASTG or .graph file, plain or compressed; '-' is standard input";

#[derive(Args, Default)]
pub struct Source {
    #[arg(help = GRAPH)]
    pub graph: Option<PathBuf>,
    /// The graph. A finder then writes --format classic, unless told otherwise
    #[arg(short = 'g', value_name = "FILE", conflicts_with = "graph", help_heading = ORIGINAL)]
    pub classic_graph: Option<PathBuf>,
}

#[derive(Args, Default)]
pub struct Common {
    /// Write to FILE, which is replaced only when whole; a name ending in .gz gets bgzip
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// How many threads to use [default: the cores that the process may use]
    #[arg(short = 'j', long, visible_short_alias = 't', value_name = "N", value_parser = threads)]
    pub threads: Option<usize>,
    /// Take a GBZ's nodes for the segments, as vg does, not the GFA segments that were cut into them
    #[arg(long)]
    pub nodes: bool,
    /// Make every warning about the input an error
    #[arg(long)]
    pub strict: bool,
    /// Show no summary and no progress
    #[arg(short, long, conflicts_with = "verbose")]
    pub quiet: bool,
    /// Show the time and memory of each stage
    #[arg(short, long)]
    pub verbose: bool,
    /// Read text as GFA, whatever it looks like
    #[arg(long, conflicts_with = "edge_list", help_heading = ORIGINAL)]
    pub gfa: bool,
    /// Read text as a .graph edge list, whatever it looks like
    #[arg(long = "graph", help_heading = ORIGINAL)]
    pub edge_list: bool,
    /// Write the time and memory of each stage to FILE
    #[arg(long, value_name = "FILE", help_heading = ORIGINAL)]
    pub report_json: Option<PathBuf>,
    #[command(flatten)]
    pub methods: Methods,
}

/// The original's choices of method, none of which changes a result.
#[derive(Args, Default)]
#[command(about = None, long_about = None)]
pub struct Methods {
    #[arg(long, hide = true)]
    doubled: bool,
    #[arg(long, hide = true)]
    d_bubbles: bool,
    #[arg(long, hide = true)]
    spqr_weak_superbubbles: bool,
    #[arg(long, hide = true, value_name = "MODE")]
    sp_compress: Option<String>,
    #[arg(short = 'm', hide = true, value_name = "BYTES")]
    stack_bytes: Option<u64>,
    #[arg(long, hide = true, alias = "no-canonicalize-root")]
    canonicalize_root: bool,
}

#[derive(Args)]
pub struct Finder {
    /// Keep trivial results: those that are a single link and nothing else
    #[arg(short = 'T', long)]
    pub include_trivial: bool,
    /// The output's format [default: tsv, or classic with -g]
    #[arg(long, value_enum)]
    pub format: Option<FinderFormat>,
    /// Join results that follow one another, and print only their outer ends
    #[arg(long, help_heading = ORIGINAL)]
    pub compact_output_chains: bool,
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub common: Common,
}

/// Which paths count, and which are the reference.
#[derive(Args, Default)]
#[command(about = None, long_about = None)]
pub struct Paths {
    #[arg(long, value_name = "NAME", help = help::REFERENCE)]
    pub reference: Vec<OsString>,
    /// The reference: every path whose name starts so; may be repeated
    #[arg(long, value_name = "TEXT")]
    pub reference_prefix: Vec<OsString>,
    /// Leave out the paths whose names start so, such as Consensus_; may be repeated
    #[arg(long, value_name = "TEXT")]
    pub exclude_prefix: Vec<OsString>,
}

impl Paths {
    pub fn options(&self) -> OpenOptions {
        let bytes = |text: &OsString| text.as_encoded_bytes().to_vec();
        let options =
            self.reference.iter().map(bytes).fold(OpenOptions::default(), OpenOptions::reference);
        let options =
            self.reference_prefix.iter().map(bytes).fold(options, OpenOptions::reference_prefix);
        self.exclude_prefix.iter().map(bytes).fold(options, OpenOptions::exclude_prefix)
    }
}

#[derive(Args, Default)]
pub struct Vcf {
    /// Write nested records too, with LV and PS
    #[arg(short, long)]
    pub all: bool,
    /// Leave out records with a longer REF or ALT; those inside them move up a level
    #[arg(long, value_name = "N")]
    pub max_allele_length: Option<u64>,
    /// The same, for REF alone
    #[arg(long, value_name = "N")]
    pub max_ref_length: Option<u64>,
    /// Write CHROM as the contig alone: chr1 for CHM13#0#chr1
    #[arg(short = 'C', long)]
    pub contig_only: bool,
    /// Give a haplotype whose crossings differ its commonest allele, not '.'
    #[arg(short = 'K', long)]
    pub keep_conflicted: bool,
    /// Give '*' to a haplotype that crosses the site of PS, but not this one
    #[arg(short = 'R', long, requires = "all")]
    pub star_allele: bool,
    /// Write these columns, in this order, as if the other samples had no paths
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub samples: Vec<OsString>,
    /// Write the first eight columns only
    #[arg(long)]
    pub no_genotypes: bool,
    /// Write the records whose REF overlaps this; it counts from 1
    #[arg(long, value_name = "NAME[:FROM-TO]")]
    pub region: Option<OsString>,
    /// Beside a .gz output, write its tabix index; or CSI, where positions need it
    #[arg(long, requires = "output")]
    pub index: bool,
    #[command(flatten)]
    pub paths: Paths,
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Sites {
    /// The output's format
    #[arg(long, value_enum, default_value_t)]
    pub format: SitesFormat,
    /// Write these columns, in this order [default: those from id to alleles]
    #[arg(long, value_name = "A,B", value_delimiter = ',', hide_possible_values = true)]
    #[arg(value_parser = one_of(Column::ALL, Column::name))]
    pub columns: Vec<Column>,
    #[command(flatten)]
    pub paths: Paths,
    /// Keep trivial sites: those that are a single link and nothing else
    #[arg(short = 'T', long)]
    pub include_trivial: bool,
    /// Show only sites with at least N bases inside
    #[arg(long, value_name = "N")]
    pub min_bases: Option<u64>,
    /// Show only sites of depth N or less; 0 is the top
    #[arg(long, value_name = "N")]
    pub max_depth: Option<u32>,
    /// Show only sites of this type, or of these, separated by commas
    #[arg(long = "type", value_name = "TYPE", value_delimiter = ',')]
    #[arg(value_parser = one_of(&Kind::ALL, Kind::name))]
    pub types: Vec<Kind>,
    /// Show only sites of this class, or of these, separated by commas
    #[arg(long = "class", value_name = "CLASS", value_delimiter = ',')]
    #[arg(value_parser = one_of(&Class::ALL, Class::name))]
    pub classes: Vec<Class>,
    /// Show only sites with no site inside
    #[arg(long)]
    pub leaves: bool,
    /// Show only sites whose inside overlaps this; it counts from 1
    #[arg(long, value_name = "NAME[:FROM-TO]")]
    pub region: Option<OsString>,
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Extract {
    #[arg(help = GRAPH)]
    pub graph: PathBuf,
    /// Sites, each as its id in quotes, such as '>1>4', or as two sides, such as 1+ 4-
    #[arg(required_unless_present = "region")]
    pub site: Vec<OsString>,
    /// The reference's segments there, and the sites between them; it counts from 1
    #[arg(long, value_name = "NAME[:FROM-TO]")]
    pub region: Option<OsString>,
    /// The output's format
    #[arg(long, value_enum, default_value_t)]
    pub format: ExtractFormat,
    /// Add what lies within N links outside
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub context: u32,
    #[command(flatten)]
    pub paths: Paths,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Report {
    /// Choose the sites of the table and the pictures from this region; it counts from 1
    #[arg(long, value_name = "NAME[:FROM-TO]")]
    pub region: Option<OsString>,
    /// Show N sites one by one, or as many as fit in 10 MB [default: up to 2000, fewer if large]
    #[arg(long, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=20_000))]
    pub max_sites: Option<u16>,
    #[command(flatten)]
    pub paths: Paths,
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum FinderFormat {
    Tsv,
    Classic,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum SitesFormat {
    #[default]
    Tsv,
    Bed,
    Jsonl,
    Vg,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum ExtractFormat {
    #[default]
    Gfa,
    Dot,
    Svg,
    Bandage,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum TreeFormat {
    #[default]
    Spqr,
    Dot,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum StatsFormat {
    #[default]
    Text,
    Json,
}

/// Takes the words that the output has for these values.
fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let values = all.iter().copied();
    PossibleValuesParser::new(values.clone().map(name))
        .map(move |word| values.clone().find(|&value| name(value) == word).expect("it is listed"))
}

pub fn threads(text: &str) -> Result<usize, &'static str> {
    text.parse()
        .ok()
        .filter(|count| (1..=1024).contains(count))
        .ok_or("expected a number from 1 to 1024")
}
