//! Finds every snarl, superbubble and ultrabubble of a bidirected graph in linear time, by the method
//! of Sena et al., *Identifying all snarls and superbubbles in linear-time, via a unified SPQR-tree
//! framework* (arXiv 2511.21919).
//!
//! A graph is [`Segment`]s, each with two [`Side`]s, and [`Link`]s between sides. A result is the
//! sides that face inward. Here, `1+` and `4-` enclose a SNP:
//!
//! ```text
//!             ,-- [ 2 ] --.
//!     [ 1 ]+ <             > -[ 4 ]
//!             `-- [ 3 ] --'
//! ```
//!
//! Get a graph from [`read`] or a [`GraphBuilder`], and call [`snarls()`], [`superbubbles()`] or
//! [`ultrabubbles`]; or, for bubbles that may hold cycles and inversions, [`bibubbles`] or
//! [`panbubbles`]. They run on rayon's current thread pool.
//!
//! ```
//! use bubblefinder::{Graph, GraphBuilder, Sign};
//!
//! let mut builder = GraphBuilder::new();
//! for (from, to) in [("1", "2"), ("1", "3"), ("2", "4"), ("3", "4")] {
//!     let (from, to) = (builder.segment(from), builder.segment(to));
//!     builder.link(from.side(Sign::Plus), to.side(Sign::Minus));
//! }
//! let graph = builder.build()?;
//!
//! let mut found = Vec::new();
//! for bubble in bubblefinder::superbubbles(&graph) {
//!     found.extend(bubble.sides().iter().map(|&side| graph.label(side)));
//! }
//! assert_eq!(found, ["1+", "4-"]);
//!
//! // To petgraph and back.
//! let converted = graph.to_petgraph();
//! assert!(petgraph::algo::is_cyclic_undirected(&converted));
//! assert!(Graph::from_petgraph(&converted)?.links().eq(graph.links()));
//! # Ok::<(), bubblefinder::BuildError>(())
//! ```
//!
//! A [`Pangenome`] is a graph with its paths. It gives the [`Sites`] that nest, with their places on a
//! reference, and from those the [`Variants`] of a VCF.
//!
//! ```
//! use bubblefinder::{OpenOptions, Pangenome, VcfOptions};
//!
//! let pangenome = Pangenome::open_with("data/example.gfa", OpenOptions::default().reference("ref"))?;
//! let sites = pangenome.sites();
//! let nested = sites.iter().find(|site| site.depth() == 1).unwrap();
//! assert_eq!([nested.id(), nested.parent().unwrap().id()], [">5>8", ">4>9"]);
//! assert_eq!(nested.place().unwrap().range, 1034..1035);
//!
//! let variants = sites.variants(&VcfOptions::default().contig_only(true))?;
//! assert!(variants.samples().eq([b"sampleA", b"sampleB"]));
//! let snp = variants.iter().next().unwrap()?;
//! assert_eq!((&snp.contig[..], snp.position), (&b"chr1"[..], 1015));
//! assert_eq!(snp.alleles, [b"A", b"G"]);
//! assert_eq!(snp.genotypes, [vec![Some(1), Some(1)], vec![Some(0)]]);
//!
//! variants.write_vcf(std::io::stdout())?;
//! # Ok::<(), bubblefinder::Error>(())
//! ```
//!
//! The [`Alleles`] of any sites say who has what, and where.
//!
//! ```
//! use bubblefinder::{AlleleOptions, Pangenome};
//!
//! let pangenome = Pangenome::open("data/example.gfa")?;
//! let sites = pangenome.sites();
//! let alleles = sites.alleles([sites.find(">11>13")?], &AlleleOptions::default().crossings(true))?;
//! let repeat = alleles.iter().next().unwrap()?;
//!
//! let longest = &repeat.alleles[2];
//! assert_eq!((longest.bases.as_deref(), longest.copies), (Some(&b"ACACAC"[..]), Some(3)));
//! assert_eq!((longest.carriers[0].sample, longest.carriers[0].number), (&b"sampleA"[..], 2));
//! let crossing = repeat.crossings.iter().find(|crossing| crossing.allele == Some(2)).unwrap();
//! assert_eq!((crossing.path, crossing.range.clone()), (&b"sampleA#2#chr1"[..], Some(66..72)));
//! # Ok::<(), bubblefinder::Error>(())
//! ```
//!
//! The default feature `cli` is the `bubblefinder` program. Depend on this crate with
//! `default-features = false` to build only the library.

#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, unused_imports, reason = "only the program uses much of the crate")
)]

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod finders;
#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub mod fuzzing;
mod graph;
mod haplotypes;
mod input;
mod output;
mod pangenome;
mod sites;
mod support;
#[cfg(test)]
mod testing;
mod variants;
mod view;

pub use graph::{BuildError, Graph, GraphBuilder, Link, Segment, Side, Sign};
pub use input::{Problem, ReadError, read, read_from};
pub use pangenome::bubbles::{
    Bubble, Bubbles, bibubbles, hairpins, panbubbles, snarls, superbubbles, ultrabubbles,
};
pub use pangenome::{
    Allele, AlleleOptions, Alleles, Crossing, Error, Haplotype, OpenOptions, Pangenome, Place,
    Reason, Site, SiteAlleles, Sites, Variant, Variants, VcfOptions,
};
/// The version of petgraph that [`Graph`] converts to and from.
pub use petgraph;
pub use sites::SiteKind;
pub use variants::align::EditKind;
