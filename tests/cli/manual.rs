//! The commands in the manual and in the help run, and the manual is complete.

use std::fs;
use std::path::{Path, PathBuf};

use crate::shell::{Shell, run};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The help of the program, and of each command that it lists.
fn helps() -> Vec<String> {
    let overview = run("dyadix --help").text();
    let list = overview.split_once("Commands:\n").unwrap().1;
    let entries = list.lines().take_while(|line| !line.is_empty());
    let names = entries.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let names = names.filter(|name| !["", "help"].contains(name));
    let mut helps = Vec::from_iter(names.map(|name| run(&format!("dyadix {name} --help")).text()));
    assert!(helps.len() >= 8);
    helps.push(overview);
    helps
}

#[test]
fn every_help_has_examples_that_run() {
    for help in helps() {
        let examples = help.split_once("\nExamples:\n").expect(&help).1;
        let script = examples.split("\n\n").next().unwrap();
        assert!(script.contains("dyadix "), "{help}");
        run(script).bytes();
    }
}

#[test]
fn every_page_has_commands_that_run_and_links_that_lead_somewhere() {
    let docs = fs::read_dir(root().join("docs")).unwrap();
    let pages = docs.map(|entry| entry.unwrap().path());
    let pages = pages.chain([root().join("README.md")]);
    let is_page = |path: &PathBuf| path.extension().is_some_and(|e| e == "md");
    let mut blocks = 0;
    for page in pages.filter(is_page) {
        let text = fs::read_to_string(&page).unwrap();
        let name = page.file_stem().unwrap().to_string_lossy().to_lowercase();
        let doctests = include_str!("../../src/lib.rs")
            .split_once("mod manual")
            .unwrap()
            .1;
        assert!(
            !text.contains("```rust") || doctests.contains(&name),
            "no doctest runs {name}"
        );
        for link in text
            .split("](")
            .skip(1)
            .filter(|link| !link.starts_with("http"))
        {
            let file = link.split([')', '#']).next().unwrap();
            assert!(page.with_file_name(file).exists(), "{name} links to {file}");
        }
        // One shell for the page, so that variables last from block to block.
        let mut script = format!("# {}\n", page.display());
        let mut lines = text.lines();
        while lines.any(|line| line.trim() == "```sh") {
            let block = lines.by_ref().take_while(|line| line.trim() != "```");
            script.extend(block.flat_map(|line| [line, "\n"]));
            blocks += 1;
        }
        run(&script).ends(0, "");
    }
    assert!(blocks > 0);
}

#[test]
fn the_reference_names_every_option_and_key() {
    let page = fs::read_to_string(root().join("docs/cli.md")).unwrap();
    for help in helps() {
        let words = help.split(|c: char| !c.is_ascii_lowercase() && c != '-');
        for option in words.filter(|word| word.starts_with("--")) {
            let is_named = ["`", " "]
                .iter()
                .any(|end| page.contains(&format!("{option}{end}")));
            assert!(is_named, "docs/cli.md lacks {option}");
        }
    }
    for command in [
        "capacity --dmc z:0.3 --cost '0 1' --max-cost 0.3",
        "design --dnc '1 2 3'",
        "design --ask 4 --snr-db 8 --frame-symbols 16",
        "simulate --ask 4 --snr-db 8 --frame-symbols 16 --count 1000",
        "simulate --dnc '1 2 3' --count 1000",
        "link --ask 2 --fec nr:40,80 --rate 0.5 --fading rayleigh --snr-db 0",
    ] {
        let report = run(&format!("dyadix {command} --json")).json();
        for key in report.as_object().unwrap().keys() {
            assert!(
                page.contains(&format!("`{key}`")),
                "docs/cli.md lacks {key}"
            );
        }
    }
}

#[test]
fn completions_know_the_commands_and_their_options() {
    let shell = Shell::new();
    for name in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let script = shell.run(&format!("dyadix completions {name}")).text();
        assert!(script.contains("dematch") && script.contains("scramble-seed"));
    }
    let script = "dyadix completions bash > rules; source ./rules
        COMP_WORDS=(dyadix match --tail ''); COMP_CWORD=3
        _dyadix dyadix '' --tail; echo ${COMPREPLY[@]}";
    assert_eq!(shell.run(script).text(), "mark none\n");
}
