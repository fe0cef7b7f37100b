//! Forms with two meanings: the note says which was taken, and an option takes the other.

use super::*;

fn with(change: impl FnOnce(&mut ReadOptions)) -> ReadOptions {
    let mut options = plain();
    change(&mut options);
    options
}

#[test]
fn a_first_row_of_0_and_1_may_be_a_header() {
    let pandas = "0,1\n0.9,0.1\n0.2,0.8";
    let (two, three) = (
        [[0.9, 0.1], [0.2, 0.8]],
        [[0.0, 1.0], [0.9, 0.1], [0.2, 0.8]],
    );
    assert!(expect(dmc(pandas, &plain()), &two, pandas).contains("--header no"));
    let no = with(|options| options.header = Some(Answer::No));
    assert_eq!(expect(dmc(pandas, &no), &three, pandas), "");

    let typed = "0 1\n0.9 0.1\n0.2 0.8";
    assert!(expect(dmc(typed, &plain()), &three, typed).contains("--header yes"));
    let yes = with(|options| options.header = Some(Answer::Yes));
    assert_eq!(expect(dmc(typed, &yes), &two, typed), "");

    for values in [
        "0 1; .9 .1; .2 .8",
        "[0 1\n.9 .1\n.2 .8]",
        "W =\n0 1\n.9 .1\n.2 .8",
    ] {
        assert_eq!(expect(dmc(values, &yes), &three, values), "");
    }
    let swap = "0,1\n1,0";
    expect(dmc(swap, &plain()), &[[0.0, 1.0], [1.0, 0.0]], swap);
}

#[test]
fn a_first_value_of_0_is_kept_unless_it_is_called_a_header() {
    let series = "0\n0.25\n0.75";
    assert!(expect(pmf(series, &plain()), &[[0.0, 0.25, 0.75]], series).contains("--header yes"));
    let yes = with(|options| options.header = Some(Answer::Yes));
    expect(pmf(series, &yes), &[[0.25, 0.75]], series);
}

#[test]
fn a_column_that_counts_may_be_an_index() {
    let text = "1 8\n2 2\n3 7";
    assert!(expect(weights(text, &plain()), &[[8.0, 2.0, 7.0]], text).contains("--index no"));
    let counts = with(|options| (options.index, options.normalize) = (Some(Answer::No), true));
    expect(
        dmc(text, &counts),
        &[[1.0 / 9.0, 8.0 / 9.0], [0.5, 0.5], [0.3, 0.7]],
        text,
    );
    let levels = "0.2 0.9 0.1\n0.1 0.3 0.7";
    let yes = with(|options| options.index = Some(Answer::Yes));
    expect(dmc(levels, &yes), &[[0.9, 0.1], [0.3, 0.7]], levels);
}

#[test]
fn a_comma_may_mark_decimals_or_thousands_or_separate() {
    let point = with(|options| options.decimal = Some(Decimal::Point));
    let comma = with(|options| options.decimal = Some(Decimal::Comma));
    for text in [
        "0,5 0,375 0,125",
        "0,5;0,375;0,125",
        "0,5, 0,375, 0,125",
        "0,5\n0,375\n0,125",
    ] {
        assert!(expect(pmf(text, &plain()), &[PMF], text).contains("--decimal point"));
        assert_eq!(expect(pmf(text, &comma), &[PMF], text), "");
    }
    let pairs = "1,5\n2,25";
    assert!(expect(weights(pairs, &plain()), &[[5.0, 25.0]], pairs).contains("--decimal comma"));
    expect(weights(pairs, &comma), &[[1.5, 2.25]], pairs);

    for (text, thousands, decimals) in [
        ("1,250\n800", &point, &comma),
        ("1.250\n800", &comma, &point),
    ] {
        expect_refusal(weights(text, &plain()), "line 1, column 1: \"1", text);
        expect_refusal(weights(text, &plain()), "--decimal", text);
        expect(weights(text, thousands), &[[1250.0, 800.0]], text);
        expect(weights(text, decimals), &[[1.25, 800.0]], text);
    }
    for identity in ["1,0;0,1", "1,0\n0,1", "1,0;\n0,1;", "1;0\n0;1"] {
        assert_eq!(
            expect(dmc(identity, &plain()), &[[1.0, 0.0], [0.0, 1.0]], identity),
            ""
        );
    }
    for halves in ["0,2,0,8", "[0,2 0,8]"] {
        assert!(expect(pmf(halves, &plain()), &[[0.0, 0.2, 0.0, 0.8]], halves).contains("a point"));
    }
}

#[test]
fn the_inputs_are_the_rows_unless_only_the_columns_sum_to_1() {
    let transpose = with(|options| options.transpose = true);
    let columns = "0.75 0.125\n0.25 0.375\n0 0.5";
    assert!(expect(dmc(columns, &plain()), &DMC, columns).contains("transposed"));
    assert_eq!(expect(dmc(columns, &transpose), &DMC, columns), "");

    let both = "0.5 0.5 0; 0 0.5 0.5; 0.5 0 0.5";
    expect(
        dmc(both, &plain()),
        &[[0.5, 0.5, 0.0], [0.0, 0.5, 0.5], [0.5, 0.0, 0.5]],
        both,
    );
    expect(
        dmc(both, &transpose),
        &[[0.5, 0.0, 0.5], [0.5, 0.5, 0.0], [0.0, 0.5, 0.5]],
        both,
    );
    expect_refusal(
        dmc("1 0; 0.5 0.5", &transpose),
        "column 1 sums to 1.5",
        "rows",
    );
}

#[test]
fn rounding_is_forgiven_as_far_as_the_digits_allow() {
    let third = [[1.0 / 3.0; 3]];
    for text in [
        "0.33 0.33 0.33",
        "0.3333 0.3333 0.3333",
        "33% 33% 33%",
        "3.33e-1 3.33e-1 3.33e-1",
    ] {
        expect(dmc(text, &plain()), &third, text);
    }
    let ties = "0.13 0.88; 1 0";
    let notes = expect(
        dmc(ties, &plain()),
        &[[13.0 / 101.0, 88.0 / 101.0], [1.0, 0.0]],
        ties,
    );
    assert!(notes.contains("row 1 sums to 1.01"));
    let significant = "0.999 0.00123; 1 0";
    expect(
        dmc(significant, &plain()),
        &[[0.999 / 1.00023, 0.00123 / 1.00023], [1.0, 0.0]],
        significant,
    );

    for (text, message) in [
        ("0.3300 0.3300 0.3300", "row 1 sums to 0.99,"),
        ("1 0 0\n0.3 0.3 0.3", "line 2: row 2 sums to 0.9,"),
        ("0.9 0.11; 1 0", "row 1 sums to 1.01,"),
        ("1/3 1/3 0.32", "row 1 sums to 0.9866666667,"),
        ("1 0; 0 0", "row 2 sums to 0,"),
    ] {
        expect_refusal(dmc(text, &plain()), message, text);
    }
}

#[test]
fn counts_are_normalised_in_a_matrix_only_on_request() {
    let counts = "6 2 0; 2 6 8";
    expect_refusal(
        dmc(counts, &plain()),
        "row 1 sums to 8, not 1; for counts, give --normalize",
        counts,
    );
    expect(
        dmc(counts, &with(|options| options.normalize = true)),
        &DMC,
        counts,
    );
    let percent = "75 25 0; 12.5 37.5 50";
    assert!(expect(dmc(percent, &plain()), &DMC, percent).contains("percentages"));
    let short = "0.4 0.3 0.1";
    assert!(expect(pmf(short, &plain()), &[PMF], short).contains("sum to 0.8,"));
}
