//! Numbers that are labels or totals, and must not be read as values.

use super::super::Order;
use super::*;

/// What the counts 9 1 and 2 8 stand for.
const CHANNEL: [[f64; 2]; 2] = [[0.9, 0.1], [0.2, 0.8]];
const SHARES: [[f64; 3]; 1] = [[0.2, 0.5, 0.3]];

fn counts(change: impl FnOnce(&mut ReadOptions)) -> ReadOptions {
    let mut options = plain();
    options.normalize = true;
    change(&mut options);
    options
}

#[test]
fn labels_and_margins_of_counts_are_left_out() {
    for text in [
        "x,0,1\n0,9,1\n1,2,8",
        "tx,5,-2.5\n5,9,1\n-2.5,2,8",
        "x,1,0\n1,8,2\n0,1,9",
        "row,1,2\n10,9,1\n20,2,8",
        "x,0.25,0.75\n0.25,9,1\n0.75,2,8",
        "sent,low,high\n3,9,1\n1,2,8",
        "x,0,1\nlow,9,1\nhigh,2,8",
        ",,,\n,x,0,1\n,0,9,1\n,1,2,8",
        "x,0,1,Total\n0,9,1,10\n1,2,8,10",
        "y  1  2  All\nx\n10  9  1  10\n20  2  8  10\nAll  11  9  20",
        "   y\nx   0 1\n  0 9 1\n  1 2 8",
        "x,0,1\n0,9,1\n1,2,8\n,11,9",
        "  u v class.error\nu 9 1 0.1\nv 2 8 0.2",
        "x,y,count\n1,1,8\n0,0,9\n1,0,2\n0,1,1",
        ",sent,received,hits\n0,1,1,9\n1,1,3,1\n2,3,1,2\n3,3,3,8",
        "count,y,x,remark\n9,0,0,good\n1,1,0,\n2,0,1,\n8,1,1,good",
        "x,y,n\n0,0,9\n,1,1\n1,0,2\n,1,8",
        "u v 1\nu u 9\nv v 8\nv u 2",
    ] {
        let notes = expect(dmc(text, &counts(|_| ())), &CHANNEL, text);
        let summary = notes.lines().last().unwrap();
        assert!(summary.starts_with("read 2 inputs ("), "{text:?}: {notes}");
        assert!(
            summary.ends_with("the first row is 9 1"),
            "{text:?}: {notes}"
        );
    }
    let z = "x,y,p\n0,0,1\n1,0,0.2\n1,1,0.8";
    expect(dmc(z, &plain()), &[[1.0, 0.0], [0.2, 0.8]], z);
}

#[test]
fn values_that_only_resemble_labels_are_kept() {
    let erasures = [[0.8, 0.0, 0.2], [0.1, 0.7, 0.2]];
    for text in [
        "8 0 2\n1 7 2",
        "x,0,1,e\n0,8,0,2\n1,1,7,2",
        ",u,v,erased\nu,8,0,2\nv,1,7,2",
        "y0,y1,y2\n8,0,2\n10,70,20",
        "x,y,z\n8,0,2\n10,70,20\n",
    ] {
        let options =
            counts(|options| options.index = text.starts_with("x,y").then_some(Answer::No));
        expect(dmc(text, &options), &erasures, text);
    }
    let useless = "x,p(0|x),p(1|x)\n0,0.5,0.5\n1,0.5,0.5";
    expect(dmc(useless, &plain()), &[[0.5; 2]; 2], useless);
    let dyadic = "0.25\n0.25\n0.5";
    assert_eq!(
        expect(pmf(dyadic, &plain()), &[[0.25, 0.25, 0.5]], dyadic),
        ""
    );
    for text in [
        "cost,p\n9,0.2\n1,0.5\n25,0.3",
        "bits,p\n00,0.2\n11,0.5\n10,0.3",
    ] {
        expect(pmf(text, &plain()), &SHARES, text);
    }
}

#[test]
fn where_two_readings_of_counts_fit_an_option_decides() {
    let (yes, no) = (Some(Answer::Yes), Some(Answer::No));
    let index = |answer| counts(|options| options.index = answer);
    let header = |answer| counts(|options| options.header = answer);
    let totals = |answer| counts(|options| options.totals = answer);
    let cases: [(&str, &dyn Fn(_) -> _, &[&str]); 3] = [
        (
            "--index yes",
            &index,
            &[
                "0,9,1\n1,2,8",
                "1,9,1\n3,2,8",
                "level_no,u,v\n1,18,2\n3,2,8",
                "0,0,9\n0,1,1\n1,0,2\n1,1,8",
            ],
        ),
        (
            "--header yes",
            &header,
            &["1,3\n9,1\n2,8", "0.25,0.75\n18,2\n2,8"],
        ),
        (
            "--totals yes",
            &totals,
            &[
                "9,1,10\n2,8,10",
                "9,1\n2,8\n11,9",
                ",u,v,errors\nu,9,1,1\nv,2,8,2",
                "u,v,rate\n9,1,0.1\n2,8,0.2",
            ],
        ),
    ];
    for (option, options, texts) in cases {
        for text in texts {
            expect_refusal(dmc(text, &options(None)), option, text);
            expect(dmc(text, &options(yes)), &CHANNEL, text);
            let rows = dmc(text, &options(no)).unwrap().value;
            assert!(rows.len() * rows[0].len() > 4, "{text:?}");
        }
    }
    for (text, message) in [
        (
            "x,y,count\n0,0,9\n0,0,1\n1,1,8",
            "line 3: the key \"0 0\" is given twice",
        ),
        (
            "x,y,p\n0,0,1\nNaN,1,1\n0,1,1",
            "line 3, column 1: a value is NaN",
        ),
        (
            "{0: {0: 9, 1: 2}, 1: {0: 1, 1: 8}}",
            "or --transpose for outputs",
        ),
        ("9\n1\n5", "a single output"),
    ] {
        expect_refusal(dmc(text, &counts(|_| ())), message, text);
    }
}

#[test]
fn a_total_is_no_symbol() {
    for text in [
        "Low,20\nMid,50\nHigh,30\n,100",
        "0,0.2\n1,0.5\n2,0.3\nyhteensä,1",
        "level,n\nTotal,100\nu,20\nv,50\nw,30",
    ] {
        assert!(expect(pmf(text, &plain()), &SHARES, text).contains("--totals no"));
    }
    let mut options = plain();
    let bare = "20\n50\n30\n100";
    expect_refusal(pmf(bare, &options), "line 4: \"100\" may be a total", bare);
    let mean = "u,20\nv,50\n,35";
    expect_refusal(pmf(mean, &options), "may be a total", mean);
    assert!(pmf("2\n5\n7", &options).unwrap().notes[0].contains("--totals yes"));
    options.totals = Some(Answer::Yes);
    expect(pmf(bare, &options), &SHARES, bare);
    options.totals = Some(Answer::No);
    expect(pmf(bare, &options), &[[0.1, 0.25, 0.15, 0.5]], bare);
    let words = "of,2\nthe,5\nall,3";
    expect(pmf(words, &options), &SHARES, words);
}

#[test]
fn labels_out_of_order_need_an_order() {
    for text in [
        "amplitude,count\n3,50\n5,30\n1,20",
        ",count\n0,50\n0.5,30\n-0.5,20",
        ",amplitude,count\n0,3,50\n1,5,30\n2,1,20",
        "Counter({3: 50, 5: 30, 1: 20})",
        "{\"index\": [3, 5, 1], \"data\": [50, 30, 20]}",
        "3 0.5\n5 0.3\n1 0.2",
    ] {
        let mut options = plain();
        expect_refusal(pmf(text, &options), "out of order; give --order", text);
        options.order = Some(Order::Labels);
        expect(pmf(text, &options), &SHARES, text);
        options.order = Some(Order::File);
        expect(pmf(text, &options), &[[0.5, 0.3, 0.2]], text);
    }
}

#[test]
fn a_comment_sign_may_be_a_label() {
    for text in [
        "char,count\nu,20\n#,50\nv,30",
        "u,20,low\n#,50,high\nv,30,",
        "#;20\n%;50\nv;30",
        "char\tcount\n0\t20\n1\t50\n#\t30",
        "u 20\n# 50\nv 30",
        "u,20\n\\n,50\nv,30",
        "\"#\" 20\nu 50\nv 30",
        "## 2024\nu 20\nv 50\nw 30",
        "# 3\n20\n50\n# 7\n30",
    ] {
        expect(pmf(text, &plain()), &SHARES, text);
    }
    let either = "# 20\nu 50\nv 30";
    expect_refusal(pmf(either, &plain()), "a comment or a row", either);
    let dropped = "u,20\n#x,7\nv,50\nw,30";
    assert!(expect(pmf(dropped, &plain()), &SHARES, dropped).contains("line 2, \"#x,7\""));
}

#[test]
fn one_line_says_what_was_read() {
    let last = |outcome: Outcome| outcome.unwrap().notes.pop().unwrap();
    assert_eq!(
        last(pmf("2 30\n0 20\n1 50", &plain())),
        "read 3 values (0, 1, 2): 20 50 30"
    );
    assert_eq!(
        last(dmc(",u,v\nlow,1,0.5\nhigh,0,0.5", &plain())),
        "read 2 inputs (u, v) and 2 outputs (low, high); the first column is 1 0"
    );
    assert_eq!(
        last(pmf(format!("p\n{}", "1\n".repeat(99)), &plain())),
        "read 99 values: 1 1 1 1 1 1 1 1 …"
    );
}

#[test]
fn each_column_may_be_printed_in_a_format_of_its_own() {
    let text = "0.333333 0.666665 0.000001 1.234567e-08";
    let sum = 0.999_999_012_345_67;
    let row = [0.333333, 0.666665, 0.000001, 1.234567e-08].map(|value| value / sum);
    expect(dmc(text, &plain()), &[row], text);
    let text = "0.333333 0.666664 0.000001 0.000000 0.000000 1.234567e-08";
    assert!(dmc(text, &plain()).is_ok());
    expect_refusal(
        dmc("0.333333 0.666660 1.234567e-08", &plain()),
        "sums to",
        "too far",
    );
}
