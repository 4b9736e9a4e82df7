//! What a run carries from stage to stage, beside the graph.

/// Is told how a run is getting on. The library itself prints nothing.
pub trait Observer: Sync {
    /// A stage starts, and the one before it is over.
    fn stage(&self, _name: &'static str) {}

    /// The current stage will read this many bytes, if that is known.
    fn expect_bytes(&self, _total: Option<u64>) {}

    /// The current stage will go through this many things that are no bytes.
    fn expect_items(&self, _total: u64) {}

    fn advance(&self, _count: u64) {}
}

struct Silent;

impl Observer for Silent {}

/// The observer, and the sizes in which work is shared out. No size changes a result: tests set tiny
/// ones, so that small graphs take the paths of large ones.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub observer: &'a dyn Observer,
    /// Bytes of text that are parsed as one task. What one task writes is measured by it too.
    pub chunk_bytes: usize,
    /// Of what is put aside for later, more bytes than this go to a temporary file.
    pub held_bytes: usize,
    /// Sites whose genotypes are read back together, and whose records are one task.
    pub sites_in_block: usize,
    /// The fold's ranges hold 2^this segments, or as many as suit the graph. With 0, nothing folds.
    pub fold_range_bits: Option<u32>,
    /// So many segments fit in a core's own cache. If links stray further, the fold finds a better order.
    pub cached_segments: usize,
    /// Vertices of the core, or of a large block, that are one task.
    pub branch_vertices: u32,
    /// Sites that are searched, or measured, as one task.
    pub sites_in_task: usize,
}

impl Default for Context<'_> {
    fn default() -> Self {
        Context {
            observer: &Silent,
            chunk_bytes: 1 << 19,
            held_bytes: 1 << 21,
            sites_in_block: 1 << 8,
            fold_range_bits: None,
            cached_segments: 1 << 15,
            branch_vertices: 1 << 13,
            sites_in_task: 1 << 12,
        }
    }
}

impl Context<'_> {
    pub fn stage(&self, name: &'static str) {
        self.observer.stage(name);
    }
}
