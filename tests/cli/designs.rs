//! A stream may have been made from options alone, so every release must design the same codes.

use crate::shell::Shell;

#[test]
fn released_options_keep_their_design() {
    let files = [
        include_str!("../golden/designs.txt"),
        include_str!("../golden/designs-2.txt"),
        include_str!("../golden/designs-3.txt"),
    ];
    let lines = files.into_iter().flat_map(str::lines);
    let pins = Vec::from_iter(lines.filter(|line| !line.starts_with('#')));
    assert!(pins.len() >= 45);
    let shell = Shell::new();
    for pin in pins {
        let (fingerprint, options) = pin.split_once(' ').unwrap();
        let report = shell
            .run(&format!("dyadix design --json {options} 2> warnings"))
            .json();
        assert_eq!(report["fingerprint"], fingerprint, "{options}");
    }
}
