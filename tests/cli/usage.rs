use crate::harness::*;

#[test]
fn a_misplaced_option_says_where_it_goes() {
    says("superbubbles --pairs", "", 2, "--pairs does not apply here; it goes after: snarls");
    says("stats -T", "", 2, "snarls, superbubbles, ultrabubbles, panbubbles, bibubbles, sites");
}

#[test]
fn a_bad_value_says_what_would_work() {
    says("sites --format vcf", "", 2, "tsv, bed, jsonl");
    says("snarls -j 0", "", 2, "a number from 1 to 1024");
    says("extract - 1 4", "", 2, "such as '>1>4'");
}

#[test]
fn help_completions_and_the_man_page_know_every_command() {
    let (completions, man) = (out("completions bash", ""), out("man", ""));
    for command in [
        "snarls",
        "superbubbles",
        "ultrabubbles",
        "panbubbles",
        "bibubbles",
        "sites",
        "vcf",
        "extract",
        "spqr-tree",
        "stats",
    ] {
        let help = out(&format!("{command} --help"), "");
        assert!(
            help.contains("Output")
                && help.contains(&format!("Example:\n  bubblefinder {command}"))
        );
        assert!(
            !help.contains("--doubled") && completions.contains(command) && man.contains(command)
        );
    }
    assert!(completions.contains("--pairs") && !completions.contains("--doubled"));
    assert!(out("--help", "").contains("Where are the variants, and who has which?\n  sites "));
    assert_eq!(out("--version", ""), format!("bubblefinder {}\n", env!("CARGO_PKG_VERSION")));
}
