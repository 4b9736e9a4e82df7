//! Sites as the file that `vg snarls` writes: groups of protobuf messages, each with a tag in front.

use std::io;

use itertools::Itertools;
use prost::Message;
use prost::encoding::encode_varint;
use rayon::prelude::*;

use super::sites::Rows;
use super::text::{Out, write_in_order};
use crate::graph::{Names, Segment, Side, Sign};
use crate::sites::{Connectivity, Site, SiteKind, Topology};
use crate::support::{NONE, Quoted, number};

const TAG: &[u8] = b"\x05SNARL";
const SITES_IN_GROUP: usize = 1000;

#[derive(Message)]
struct SnarlMessage {
    /// 1 for an ultrabubble, and 0 for any other.
    #[prost(int32, tag = "1")]
    kind: i32,
    #[prost(message, required, tag = "2")]
    start: Visit,
    #[prost(message, required, tag = "3")]
    end: Visit,
    #[prost(message, optional, tag = "4")]
    parent: Option<Parent>,
    #[prost(bool, tag = "6")]
    start_self_reachable: bool,
    #[prost(bool, tag = "7")]
    end_self_reachable: bool,
    #[prost(bool, tag = "8")]
    start_end_reachable: bool,
    #[prost(bool, tag = "9")]
    directed_acyclic_net_graph: bool,
}

/// A [`SnarlMessage`] with its ends only.
#[derive(Message)]
struct Parent {
    #[prost(message, required, tag = "2")]
    start: Visit,
    #[prost(message, required, tag = "3")]
    end: Visit,
}

#[derive(Message)]
struct Visit {
    #[prost(int64, tag = "1")]
    node_id: i64,
    #[prost(bool, tag = "3")]
    backward: bool,
}

#[derive(Debug, thiserror::Error)]
#[error(
    "vg's format needs segment names that are positive numbers, and {0} is none; \
     use the GBZ, or a GFA with vg's node ids"
)]
pub struct NoNodeId(Quoted);

/// Names that are all ids of vg's nodes.
#[derive(Clone, Copy)]
pub struct NodeIds<'a>(&'a Names);

impl<'a> NodeIds<'a> {
    pub fn new(names: &'a Names) -> Result<Self, NoNodeId> {
        let (ids, segments) = (NodeIds(names), (0..names.len() as u32).into_par_iter());
        let errors = segments.map_init(Vec::new, |name, segment| {
            ids.of(Segment(segment), name).is_none().then(|| NoNodeId(Quoted::new(name)))
        });
        errors.find_map_first(|error| error).map_or(Ok(ids), Err)
    }

    /// `007` is not `7`, so it has none. `name` is overwritten.
    fn of(self, segment: Segment, name: &mut Vec<u8>) -> Option<i64> {
        name.clear();
        self.0.write(segment, name);
        number(name).filter(|_| !name.starts_with(b"0"))?.try_into().ok()
    }

    fn ends(self, [entry, exit]: [Side; 2], name: &mut Vec<u8>) -> Parent {
        let [start, end] = [entry, exit.opposite()].map(|step| Visit {
            node_id: self.of(step.segment(), name).expect("all names were checked"),
            backward: step.sign() == Sign::Minus,
        });
        Parent { start, end }
    }
}

/// The parent of a site is its nearest ancestor that is shown.
pub fn write(rows: &Rows, topology: &Topology, ids: NodeIds, out: Out) -> io::Result<()> {
    let (sites, is_shown) = (&rows.table.sites, &rows.is_shown);
    let connectivity = topology.connectivity(sites);
    let mut parents: Vec<u32> = Vec::with_capacity(sites.len());
    for &Site { parent, .. } in sites {
        let is_hidden = parent != NONE && !is_shown[parent as usize];
        parents.push(if is_hidden { parents[parent as usize] } else { parent });
    }
    let shown: Vec<usize> = (0..sites.len()).filter(|&row| is_shown[row]).collect();
    write_in_order(out, shown.chunks(SITES_IN_GROUP).pad_using(1, |_| &[]), |rows, bytes| {
        let name = &mut Vec::new();
        encode_varint(rows.len() as u64 + 1, bytes);
        bytes.extend_from_slice(TAG);
        for &row in rows {
            let Parent { start, end } = ids.ends(sites[row].ends, name);
            let Connectivity { turns_back, goes_through, is_acyclic } = connectivity[row];
            let snarl = SnarlMessage {
                kind: (sites[row].kind == SiteKind::Ultrabubble).into(),
                start,
                end,
                parent: sites.get(parents[row] as usize).map(|parent| ids.ends(parent.ends, name)),
                start_self_reachable: turns_back[0],
                end_self_reachable: turns_back[1],
                start_end_reachable: goes_through,
                directed_acyclic_net_graph: is_acyclic,
            };
            snarl.encode_length_delimited(bytes).expect("a vector has room");
        }
    })
}
