//! A path reads back as the steps that were written: from a file, a pipe or an archive, in any chunks.

use fastrand::Rng;

use super::inputs::{input, respell, small_context};
use super::sample::{NAMINGS, Sample, reversed};
use crate::graph::paths::{Junction, Selection};
use crate::graph::{Side, Sign};
use crate::input::{Options, Plan, Problem, ReadError};
use crate::pangenome::{Error, Pangenome};

/// The labels of a path's steps, the steps that come after a jump, and whether it is circular.
type Read = (Vec<String>, Vec<usize>, bool);

/// Each path of a file, or none where it is broken.
fn read_paths(text: &str, random: &mut Rng) -> Result<Vec<Option<Read>>, Error> {
    let (bytes, mut context) = (respell(text, random), small_context(random));
    context.chunk_bytes <<= random.u32(..8);
    let pangenome = Pangenome::read(
        input(&bytes, random),
        Options::default(),
        Plan::SEQUENCES,
        Selection::default(),
        context,
    )?;
    pangenome.revisit(context, |format, reading| {
        let read = |path: u32| {
            Ok(format.paths().whole(reading, path)?.map(|whole| {
                assert_eq!(reading.path_index.entry(path).first, Some(whole.steps[0].segment()));
                let steps = whole.steps.iter().map(|&step| reading.graph.label(step));
                let jumps =
                    whole.junctions.iter().filter(|(_, kind)| matches!(kind, Junction::Jump(_)));
                (steps.collect(), jumps.map(|&(at, _)| at).collect(), whole.is_circular)
            }))
        };
        (0..reading.path_index.paths.len() as u32).map(read).collect()
    })
}

fn arrow(sign: Sign) -> char {
    if sign == Sign::Plus { '>' } else { '<' }
}

#[test]
fn paths_read_back_wherever_their_segments_are_defined() {
    let mixed: fn(usize) -> String =
        |i| if i % 90 == 7 { format!("x{i}y") } else { (i + 1).to_string() };
    for (seed, naming) in (0..200).zip(NAMINGS.into_iter().chain([mixed]).cycle()) {
        let random = &mut Rng::with_seed(seed);
        let mut lines: Vec<_> = (0..200).map(|i| format!("S\t{}\tA\n", naming(i))).collect();
        let (mut expected, mut paths) = (Vec::new(), String::new());
        for path in 0..4 {
            let (is_walk, is_circular, is_broken) =
                (random.bool(), random.bool(), random.u8(..5) == 0);
            let (mut text, mut labels, mut jumps, mut at) =
                (String::new(), Vec::new(), Vec::new(), 0);
            let count = random.usize(1..300);
            let broken = random.usize(..count);
            for index in 0..count {
                let reach = if random.u8(..20) == 0 { 200 } else { 4 };
                at = (at + random.usize(..reach)) % 200;
                let name = naming(if is_broken && index == broken { 200 } else { at });
                let sign = Sign::BOTH[random.usize(..2)];
                labels.push(format!("{name}{sign}"));
                if is_walk {
                    text += &format!("{}{name}", arrow(sign));
                } else if index > 0 && random.u8(..100) == 0 {
                    jumps.push(index);
                    text += &format!(";{name}{sign}");
                } else {
                    text += &format!("{}{name}{sign}", if index > 0 { "," } else { "" });
                }
            }
            let tags = ["\tzz:Z:>1>2>3,1+,2+,3+,", "\tzz:Z:>1>2>3,1+,2+,\tTP:Z:circular"]
                [usize::from(is_circular)];
            paths += &match is_walk {
                true => format!("W\ts\t{path}\tc\t*\t*\t{text}{tags}\n"),
                false => format!("P\tp{path}\t{text}\t*{tags}\n"),
            };
            expected.push((!is_broken).then_some((labels, jumps, is_circular)));
        }
        lines.insert(random.usize(..=lines.len()), paths);
        assert_eq!(read_paths(&lines.concat(), random).unwrap(), expected, "seed {seed}");
    }
}

#[test]
fn rules_stand_for_their_walks() {
    for seed in 0..300 {
        let random = &mut Rng::with_seed(seed);
        let sample = Sample::new(random, 14, NAMINGS[seed as usize % NAMINGS.len()]);
        // Each name that a step may have, with what it stands for.
        let segments = sample.graph.segments().map(|segment| segment.side(Sign::Plus));
        let mut names: Vec<(String, Vec<Side>)> =
            segments.map(|step| (sample.name(step).into(), vec![step])).collect();
        let mut lines: Vec<String> =
            names.iter().map(|(name, _)| format!("S\t{name}\tA\n")).collect();
        let (mut paths, mut expected) = (String::new(), Vec::new());
        for number in 0..12 {
            let (mut text, mut steps) = (String::new(), Vec::new());
            for _ in 0..random.usize(1..5) {
                let ((name, walk), sign) =
                    (random.choice(&names).unwrap(), Sign::BOTH[random.usize(..2)]);
                text += &format!("{}{name}", arrow(sign));
                steps.extend(if sign == Sign::Plus { walk.clone() } else { reversed(walk) });
            }
            if number < 9 {
                let name =
                    if seed % 2 == 0 { format!("@{number}") } else { format!("98765{number}") };
                lines.push(format!("Q\t{name}\t{text}\n"));
                names.push((name, steps));
            } else {
                paths +=
                    &format!("{}\ts\t{number}\tc\t*\t*\t{text}\n", ['W', 'Z'][random.usize(..2)]);
                let labels =
                    steps.iter().map(|&step| format!("{}{}", sample.name(step), step.sign()));
                expected.push(Some((labels.collect(), Vec::new(), false)));
            }
        }
        lines.push(paths);
        random.shuffle(&mut lines);
        assert_eq!(read_paths(&lines.concat(), random).unwrap(), expected, "seed {seed}");
    }
}

#[test]
fn rules_may_nest_to_any_depth() {
    let rules = (1..50_000).rev().map(|rule| format!("Q\tq{rule}\t<q{}\n", rule - 1));
    let walk = ">q49999".repeat(50_000);
    let text =
        format!("S\t1\tA\n{}Q\tq0\t>1\nZ\ts\t1\tc\t*\t*\t{walk}\n", String::from_iter(rules));
    let expected = Some((vec!["1-".to_owned(); 50_000], Vec::new(), false));
    assert_eq!(read_paths(&text, &mut Rng::with_seed(1)).unwrap(), [expected]);
}

#[test]
fn a_rule_with_an_unknown_step_breaks_only_the_paths_that_use_it() {
    let text = "S\t1\tA\nQ\ta\t>1>9\nQ\tb\t>a\nW\ts\t1\tc\t*\t*\t>1>b\nW\ts\t2\tc\t*\t*\t>1\n";
    let whole = Some((vec!["1+".to_owned()], Vec::new(), false));
    assert_eq!(read_paths(text, &mut Rng::with_seed(1)).unwrap(), [None, whole]);
}

#[test]
fn rules_that_are_endless_ambiguous_or_too_long_are_refused() {
    let doubling = (1..=70).map(|rule| format!("Q\tq{rule}\t>q{0}>q{0}\n", rule - 1));
    let doubling = format!("Q\tq0\t>1\n{}", String::from_iter(doubling));
    for (lines, expected_line, expected) in [
        ("Q\ta\t>1>b\nQ\tb\t<a\n".into(), 2, Problem::RuleHoldsItself(b"a".into())),
        ("Q\ta\t>1\nQ\ta\t>1\nQ\ta\t<1\n".into(), 4, Problem::RuleNameTaken(b"a".into())),
        ("Q\t1\t>1>1\n".into(), 2, Problem::RuleNameTaken(b"1".into())),
        (format!("W\ts\t1\tc\t*\t*\t>q70\n{doubling}"), 2, Problem::LongPath(b"s#1#c".into())),
        (
            format!("W\ts\t1\tc\t*\t*\t>q31>1>q31\n{doubling}"),
            2,
            Problem::LongPath(b"s#1#c".into()),
        ),
    ] {
        match read_paths(&format!("S\t1\tA\n{lines}"), &mut Rng::with_seed(1)) {
            Err(Error::Read(ReadError::Invalid { line, kind, .. })) => {
                assert_eq!((line, kind), (Some(expected_line), expected));
            }
            other => panic!("{lines}: {other:?}"),
        }
    }
}
