//! No work is lost: to Ctrl-C, or to an output that is also an input.

use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;

use serde_json::Value;

use crate::shell::{Shell, has_row, run};

/// Sweeps that take far longer than a test.
const LONG: [&str; 3] = [
    "design --amplitudes 4 --entropy 1.75 --frame-symbols 64:8:30720 --matcher steered,ccdm",
    "compare --pmf '3 1' --frame-symbols 8:2000 --matcher ccdm,ess",
    "simulate --ask 4 --snr-db 0:0.01:90 --words 8 --count 1e5",
];

/// The output of a command that gets Ctrl-C once it has written up to `mark` twice.
fn interrupted(shell: &Shell, command: &str, mark: u8) -> String {
    let mut command = shell.command(&format!("exec dyadix {command} 2> errors"));
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    let (mut out, mut text) = (BufReader::new(child.stdout.take().unwrap()), Vec::new());
    for _ in 0..2 {
        out.read_until(mark, &mut text).unwrap();
    }
    // Twice, as `timeout` sends it.
    let id = child.id();
    shell
        .run(&format!("kill -INT {id}; sleep 0.001; kill -INT {id}"))
        .bytes();
    out.read_to_end(&mut text).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    String::from_utf8(text).unwrap()
}

#[test]
fn ctrl_c_keeps_the_finished_points_of_a_sweep() {
    for command in LONG {
        let shell = Shell::new();
        let csv = interrupted(&shell, &format!("{command} --csv --plot plot.svg"), b'\n');
        let widths = Vec::from_iter(csv.lines().map(|line| line.split(',').count()));
        assert!(widths.len() >= 2 && widths.iter().all(|&it| it == widths[0]));
        assert!(shell.read("plot.svg").trim_end().ends_with("</svg>"));
        let json = interrupted(&shell, &format!("{command} --json"), b'{');
        let json: Value = serde_json::from_str(&json).unwrap();
        assert!(json["interrupted"] == true && json["sweep"][0]["rate"].is_f64());
    }
    // A warning on the second point shows that the first is finished.
    let script = "mkfifo errors
        dyadix design --pmf '9 1' --matcher ccdm --frame-symbols 2000:4000 --frame-bits 90,9000,80 2> errors &
        exec 3< errors; read <&3; kill -INT $!; wait $!";
    let table = String::from_utf8(run(script).ends(130, "")).unwrap();
    assert!(has_row(&table, "90 2000 0.045000"), "{table}");
}

#[test]
fn an_output_may_not_be_an_input_or_another_output() {
    let shell = Shell::new();
    let script = "echo 2 1 1 > p.txt; seq 99 > f; ln -s p.txt link
        dyadix design --ask 2 --snr-db 9 -o c.json > /dev/null
        dyadix simulate --dmc z:0.3 --count 99 --json > r.svg
        printf '2 1\n1 2\n1 1\n2\n1\n1\n1 2\n' > h; md5sum * > .sums";
    shell.run(script).bytes();
    for command in [
        "match --code c.json < f >> f",
        "dematch --code c.json < f >> c.json",
        "design --pmf p.txt -o p.txt",
        "design --pmf link -o ./p.txt",
        "design --pmf p.txt >> p.txt",
        "design --pmf p.txt -o x.svg --plot x.svg",
        "channel --ask 2 --snr-db 9 --symbol-format f32 --sent f >> f",
        "demap --uniform 2 --variances f < p.txt >> f",
        "measure --sent f --received p.txt >> p.txt",
        "merge r.svg --plot r.svg",
        "link --ask 2 --fec alist:h --data-bits 1 --snr-db 0 >> h",
    ] {
        shell
            .run(&format!("dyadix {command}"))
            .ends(2, "a file of its own for each output");
    }
    shell.run("md5sum * | cmp - .sums").bytes();
    shell
        .run("dyadix design --pmf p.txt --cost p.txt --max-cost 2 -o /dev/null > /dev/null")
        .bytes();
}
