//! The longer parts of `--help`.

pub const TOP: &str = "\
Examples:
  bubblefinder snarls graph.gfa.gz > snarls.tsv
  bubblefinder sites graph.gbz --reference CHM13 -C -o sites.bed.gz
  bubblefinder vcf graph.gbz --reference CHM13 -o calls.vcf.gz --index
  bubblefinder report graph.gbz -o graph.html
  bubblefinder extract graph.gfa '>1>4' -o site.svg

With no GRAPH, a command reads standard input. Results go to standard output, and all else to
standard error. Exit status: 0 done, 1 bad input or a failed read or write, 2 bad usage.
'bubblefinder COMMAND --help' explains a command's output.";

pub const REFERENCE: &str = "The reference: a path's name, or a sample; may be repeated [default: \
the file's own reference sample, else a GBZ's generic paths, else rGFA's rank 0, else the \
haplotype of the first path]";

pub const SNARLS: &str = "\
Output:
  A snarl a line, as its two sides, facing inward: '1+ 4-' is what lies between the right end of
  segment 1 and the left end of segment 4. A line of three or more sides is a tip set: any two of
  them are a snarl. Snarls overlap; 'sites' lists those that nest.

Example:
  bubblefinder snarls graph.gfa.gz -o snarls.tsv";

pub const SUPERBUBBLES: &str = "\
Output:
  A superbubble a line, as its two sides, facing inward: '1+ 4-' leads from the right end of
  segment 1 to the left end of segment 4. A superbubble and its mirror image are one line. With
  --directed, or for a .graph file, a line is the entrance and then the exit.

Example:
  bubblefinder superbubbles graph.gfa.gz -o superbubbles.tsv";

pub const ULTRABUBBLES: &str = "\
Output:
  An ultrabubble a line, as its two sides, facing inward: '1+ 4-' lies between the right end of
  segment 1 and the left end of segment 4. It is a snarl with no dead end and no cycle inside.

Example:
  bubblefinder ultrabubbles graph.gbz -o ultrabubbles.tsv";

pub const PANBUBBLES: &str = "\
Output:
  A panbubble a line, as its two sides, facing inward, such as '1+ 4-'. It is a bibubble with no
  bridge inside: no segment whose cutting splits the graph. These are what billi finds.

Example:
  bubblefinder panbubbles graph.gfa --hairpins -o panbubbles.tsv";

pub const BIBUBBLES: &str = "\
Output:
  A bibubble a line, as its two sides, facing inward, such as '1+ 4-'. It is a site with a walk from
  end to end, in which every inner segment lies on such a walk. The walk may repeat and invert.
  These are what pangene calls.

Example:
  bubblefinder bibubbles genes.gfa -o bibubbles.tsv";

pub const SITES: &str = "\
Output: a site a row, each after the site that it lies in. '.' stands for no value.
  id                      entry and exit as a walk, such as >1>4, along the reference
  parent, depth           the site directly around it; depth 0 is the top
  chain                   a number shared by sites that follow one another
  type                    ultrabubble; else tipped, with a dead end inside; else cyclic
  segments, bases         what lies inside, without the two ends
  min_length, max_length  bases on the shortest and longest walk through an ultrabubble
  ref_path, ref_start, ref_end
                          where the inside lies on the reference, counted as in BED
  alleles                 how many different walks the file's paths take through it
With --columns, also:
  class                   snp, mnp, indel, or sv from 50 bases; if cyclic, inversion or repeat
  children                how many sites lie directly inside
  inside                  the segments that lie directly inside, and in no child
'--format vg' writes the file of 'vg snarls', for 'vg call -r' and 'vg deconstruct -r'.

Example:
  bubblefinder sites graph.gfa --reference CHM13 --min-bases 50 -o large.bed.gz";

pub const VCF: &str = "\
Output:
  What vg deconstruct writes: a record for each site that the reference crosses, if a haplotype
  crosses it with other bases. Each sample has a column, with its haplotypes joined by '|'. One that
  does not cross the site is '.', and so is one that crosses it with several alleles. Without --all,
  no record lies in another. It needs paths and sequences, and links with no overlap.

  With --decompose, each haplotype is aligned to the reference, and a record is one SNP, indel,
  inversion or complex edit. That is the file for association tests and annotation.

Example:
  bubblefinder vcf graph.gbz --reference CHM13 -C --decompose -o calls.bcf --index --fasta chm13.fa
  bubblefinder vcf graph.gbz --reference CHM13 -C --max-allele-length 100000 -o calls.vcf.gz --index";

pub const DECONSTRUCT: &str = "\
In a pipeline, write 'bubblefinder' for 'vg'. Contigs, positions and columns follow vg's rules. The
options -e, -H, -d, -c, -r and -S are taken and change nothing. 'bubblefinder vcf' has more options,
and its help explains the output.

Example:
  bubblefinder deconstruct -P CHM13 -C -a -t 16 graph.gbz > calls.vcf";

pub const ALLELES: &str = "\
Output: an allele a row. '.' stands for no value.
  site, allele   the site's id, and the allele's number, as in the VCF; 0 is the reference's
  length         its bases, between the site's two ends
  haplotypes     how many have it, the reference too
  copies         how often its walk goes round
  inverted       its bases on segments that allele 0 visits only in the other direction
  depth          the mean read depth of its bases, from an assembler's tags
  walk           its steps, with the site's ends
With --haplotypes, a crossing a row: site, allele, sample, haplotype, path, start and end (counted as
in BED), strand, length, copies, inverted. With no paths, an ultrabubble's alleles are its walks.

Example:
  bubblefinder alleles graph.gbz '>214>1548' --haplotypes
  bubblefinder alleles graph.gbz --region chr6:31,980,000-32,050,000 --min-bases 50 -o alleles.fa";

pub const EXTRACT: &str = "\
Output:
  gfa      the segments, links and pieces of paths, with sequences and tags
  svg      a picture: the reference runs straight, nested sites are boxed or folded, and a link
           is as wide as its haplotypes are many
  dot      a picture for Graphviz, of up to 300 segments
  bandage  a table of colours, for File > Load CSV data in Bandage

Example:
  bubblefinder extract graph.gbz --region chr6:31,980,000-32,050,000 -o c4.gfa
  bubblefinder extract graph.gfa '>1>4' --context 1 -o site.svg";

pub const REPORT: &str = "\
Output:
  One HTML file of at most 10 MB, which opens from disk and fetches nothing. It has the counts of
  'stats', a track of the sites along each contig, and a table of the largest, the most tangled and
  the most varied sites. A click on one shows its picture, its alleles with their carriers, and
  the sites around it.

Example:
  bubblefinder report graph.gbz --reference CHM13 -o graph.html";

pub const SPQR_TREE: &str = "\
Output:
  The .spqr format, v0.4: a G line for each component, B for each block, C for each cut segment,
  S, P or R for each tree node, V for each tree edge and E for each link. 'dot' draws the trees.

Example:
  bubblefinder spqr-tree graph.gfa -o graph.spqr";

pub const STATS: &str = "\
Output:
  Counts of segments, links, components, tips (sides with no link), blocks, SPQR tree nodes and
  results, and a histogram of the blocks' sizes. A tip set counts as one snarl.

Example:
  bubblefinder stats graph.gfa --format json";

pub const COMPLETIONS: &str = "\
Example:
  bubblefinder completions bash > ~/.local/share/bash-completion/completions/bubblefinder";

pub const MAN: &str = "\
Example:
  bubblefinder man | man -l -";
