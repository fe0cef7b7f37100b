//! Forms that have one meaning.

use super::*;

#[track_caller]
fn expect_pmfs(samples: &[&str]) -> Vec<String> {
    let check = |sample: &&str| expect(pmf(sample, &plain()), &[PMF], sample);
    samples.iter().map(check).collect()
}

#[track_caller]
fn expect_dmcs(samples: &[&str]) -> Vec<String> {
    let check = |sample: &&str| expect(dmc(sample, &plain()), &DMC, sample);
    samples.iter().map(check).collect()
}

#[test]
fn typed_values_need_no_note() {
    let vectors = expect_pmfs(&[
        "0.5 0.375 0.125",
        ".5,.375,.125,",
        "0.5; 0.375; 0.125",
        "0.5, 0.375 0.125",
        "\t0.5 0.375 0.125",
        "\"0.5 0.375 0.125\"",
        "p = 0.5, 0.375, 0.125",
        "4 3 1",
        "4.000E+03,3.000E+03,1.000E+03",
        "400,300,100",
        "4_000\n3'000\n1000",
        "1/2 3/8 1 / 8",
        "2^-1 3/2^3 2**(-3)",
        "50% 37.5% 12.5%",
        "50 %, 37.5 %, 12.5 %",
        "5e-1 3.75D-01 1.25×10^-1",
        "0.5 0.375 0.125 % 3 symbols",
        "# one\n% two\n// three\n0.5 # most\n0.375\n0.125",
        "%{\n0.9\n%}\n0.5 0.375 0.125",
        "０．５\u{A0}0.375\u{2003}\x1B[32m0.125\x1B[0m",
        "4\u{A0}000;3\u{202F}000;1\u{A0}000",
        "400\u{A0}300\u{A0}100",
    ]);
    let matrices = expect_dmcs(&[
        "0.75 0.25 0; 0.125 0.375 0.5",
        "0.75,0.25,0;0.125,0.375,0.5;",
        "0.75, 0.25, 0;\n0.125, 0.375, 0.5",
        "3/4 1/4 0\r1/8 3/8 1/2\r",
        "75%\t25%\t0%\r\n12.5%\t37.5%\t50%\r\n",
        "0.75,\t0.25,\t0\n0.125,\t0.375,\t0.5",
        "0,75;0,25;0\n0,125;0,375;0,5\n;;\n",
        "\"0,75\",\"0,25\",0\n\"0,125\",\"0,375\",\"0,5\"",
        ",,,\n,0.75,0.25,0\n,0.125,0.375,0.5",
        "sep=|\n0.75|0.25|0\n0.125|0.375|0.5",
        "```csv\n0.75,0.25,0\n0.125,0.375,0.5\n```",
        "\\begin{pmatrix}\n\\frac{3}{4} & 0.25 & 0 \\\\\n0.125 & 0.375 & 0.5\n\\end{pmatrix}",
        "\\left[\\begin{matrix}0.75 & 0.25 & 0\\\\0.125 & 0.375 & 0.5\\end{matrix}\\right]",
    ]);
    assert_eq!([vectors, matrices].concat().concat(), "");
}

#[test]
fn literals_need_no_note() {
    let vectors = expect_pmfs(&[
        "[0.5 0.375\n 0.125]",
        "(0.5, 0.375, 0.125,)",
        "[[0.5], [0.375], [0.125]]",
        "p = [4; 3; 1]' / 8; % normalised",
        "1/8 * [4 3 ...\n 1]",
        "np.array([4, 3, 1], dtype=np.uint8)",
        "[np.float32(0.5), Decimal('0.375'), Fraction(1, 8)]",
        "Counter({0: 4, 1: 3, 2: 1})",
        "tensor([0.5000, 0.3750, 0.1250], device='cuda:0', grad_fn=<SoftmaxBackward0>)",
        "<tf.Tensor: shape=(3,), dtype=int32, numpy=array([4, 3, 1], dtype=int32)>",
        "In [7]: p\nOut[7]: array([0.5  , 0.375, 0.125])\n\nIn [8]: ",
        ">>> p = [0.5, 0.375, 0.125]",
        "p <- c(low = 4L, middle = 3L, high = 1L)",
        "Float32[0.5f0, 3//8, 0.125]",
        "Out[2]= {0.5`, 3.75*^-1, 1/8}",
        "static const float p[3] = { 0.5f, /* middle */ 0.375f, 0.125f };",
        "let p: [f64; 3] = [0.5, 0.375, 0.125];",
        "[{\"symbol\": \"A\", \"p\": 0.5}, {\"symbol\": \"B\", \"p\": 0.375}, {\"symbol\": \"C\", \"p\": 0.125}]",
        "[\"0.5\", \"0.375\", \"0.125\"]",
        "{\"a\": 0.5, \"b\": 0.375, \"c\": 0.125}",
        "{\"p\": {\"0\": 0.5, \"1\": 0.375, \"2\": 0.125}}",
    ]);
    let matrices = expect_dmcs(&[
        "[[0.75, 0.25, 0], [0.125, 0.375, 0.5]]",
        "[[0.75  0.25\n  0.   ]\n [0.125 0.375\n  0.5  ]]",
        "W = [ % measured\n 0.75, 0.25, 0\n 0.125 ...\n 0.375 0.5\n];",
        "[6 1; 2 3; 0 4].' ./ 8",
        "[0.75, 0.25, 0]\n[0.125, 0.375, 0.5]",
        "[array([0.75, 0.25, 0.  ]), array([0.125, 0.375, 0.5  ])]",
        "Matrix([[3/4, 1/4, 0], [1/8, 3/8, Rational(1, 2)]])",
        "{{3/4, 1/4, 0}, {1/8, 3/8, 1/2}} // MatrixForm",
        "matrix(c(.75, .25, 0, .125, .375, .5), ncol = 3, byrow = TRUE)",
        "matrix(c(.75, .125, .25, .375, 0, .5), 2)",
        "structure(c(0.75, 0.125, 0.25, 0.375, 0, 0.5), dim = 2:3)",
        "rbind(c(.75, .25, 0), c(.125, .375, .5))",
        "cbind(c(.75, .125), c(.25, .375), c(0, .5))",
        "[{\"a\": 0.75, \"b\": 0.25, \"c\": 0}, {\"c\": 0.5, \"a\": 0.125, \"b\": 0.375}]",
    ]);
    assert_eq!([vectors, matrices].concat().concat(), "");
}

#[test]
fn console_displays_need_no_note() {
    let vectors = expect_pmfs(&[
        ">> p\n\np =\n\n    0.5000    0.3750    0.1250\n\n>> ",
        "n =\n\n  1×3 uint8 row vector\n\n   4   3   1\n",
        "> p\n[1] 0.500 0.375\n[3] 0.125",
        "julia> p\n3-element Vector{Float64}:\n 0.5\n 0.375\n 0.125",
    ]);
    let matrices = expect_dmcs(&[
        "W =\n\n   1.0e-01 *\n\n  Columns 1 through 2\n\n    7.5000    2.5000\n    1.2500    3.7500\n\n  \
         Column 3\n\n         0\n    5.0000\n",
        "W =\n\n Columns 1 and 2:\n\n   3/4   1/4\n   1/8   3/8\n\n Column 3:\n\n   0\n   1/2\n",
        "# Created by Octave\n# name: W\n# type: matrix\n# rows: 2\n# columns: 3\n 0.75 0.25 0\n 0.125 0.375 0.5\n",
        "      [,1]  [,2]\n[1,] 0.750 0.250\n[2,] 0.125 0.375\n     [,3]\n[1,]  0.0\n[2,]  0.5",
        "2×3 Matrix{Float64}:\n 0.75   0.25   0.0\n 0.125  0.375  0.5",
    ]);
    assert_eq!([vectors, matrices].concat().concat(), "");
    let scaled = "w =\n\n   1.0e+03 *\n\n    1.5000    0.0020\n";
    expect(weights(scaled, &plain()), &[[1500.0, 2.0]], scaled);
}

#[test]
fn headings_and_labels_are_left_out_with_a_note() {
    let vectors = expect_pmfs(&[
        "share\n0.5\n0.375\n0.125",
        "0.5\n\n0.375\n0.125",
        "Target at 12.5 dB\nTable 2\n0.5\n0.375\n0.125",
        "a,b,c\n0.5,0.375,0.125",
        "0,1,2\n0.5,0.375,0.125",
        "Amplitude 1 3 5\np 0.5 0.375 0.125",
        ",0\n0,0.5\n1,0.375\n2,0.125",
        "symbol\n0    0.500\n1    0.375\n2    0.125\nName: p, dtype: float64",
        "\"\",\"x\"\n\"1\",0.5\n\"2\",0.375\n\"3\",0.125",
        "Messung;\n;\nStufe;Anteil\ntief;50,0 %\nmittel;37,5 %\nhoch;12,5 %\nSumme;100,0 %",
        "level;count\nlow;4.000,0\nmid;3.000\nhigh;1.000",
        "-2 0.5\n0 0.375\n2 0.125",
        "A: 4\nB: 3\nC: 1",
        "count,\n400,0\n300,1\n100,2",
        "First run\n\"\"\ncount\n4\n3\n1",
        "amplitude,count\n1,400\n3,300\n5,100",
        "energy,P,remark\n1,0.5,\"inner,\nring\"\n9,0.375,\n25,0.125,outer",
        "2 100\n0 400\n1 300",
        "{2: 1, 0: 4, 1: 3}",
        "{\"capacity\": 1.4, \"pmf\": [0.5, 0.375, 0.125]}",
    ]);
    let matrices = expect_dmcs(&[
        ",0,1,2\n0,0.75,0.25,0.0\n1,0.125,0.375,0.5",
        "       0      1    2\n0  0.750  0.250  0.0\n1  0.125  0.375  0.5",
        "y      0      1    2\nx\n0  0.750  0.250  0.0\n1  0.125  0.375  0.5",
        "\"V1\" \"V2\" \"V3\"\n\"1\" 0.75 0.25 0\n\"2\" 0.125 0.375 0.5",
        "x\\y,-1.5,0,1.5\n-1,0.75,0.25,0\n1,0.125,0.375,0.5",
        "P(y|x),O1,O2,O3,Total\nI1,0.75,0.25,0,1\nI2,0.125,0.375,0.5,1",
        "|   | a | b | c |\n|:--|--:|--:|--:|\n| u | 0.75 | 0.25 | 0 |\n| v | 0.125 | 0.375 | 0.5 |",
        "{\"columns\": [0, 1, 2], \"index\": [0, 1], \"data\": [[0.75, 0.25, 0], [0.125, 0.375, 0.5]]}",
        "{\"0\": {\"0\": 0.75, \"1\": 0.125}, \"1\": {\"0\": 0.25, \"1\": 0.375}, \"2\": {\"0\": 0, \"1\": 0.5}}",
    ]);
    let notes = [vectors, matrices].concat();
    assert_eq!(notes.iter().position(String::is_empty), None);
}

#[test]
fn every_usual_encoding_is_read() {
    let text = "Größe\tp\r\nä\t0.5\r\nö\t0.375\r\nü\t0.125\r\n";
    let marked = format!("\u{FEFF}{text}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let encoded: [(&str, Vec<u8>); 7] = [
        ("UTF-8 with a mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE without a mark", utf16(text, u16::to_le_bytes)),
        (
            "UTF-32",
            marked
                .chars()
                .flat_map(|c| u32::from(c).to_le_bytes())
                .collect(),
        ),
        ("Windows-1252", text.chars().map(|c| c as u8).collect()),
        (
            "Shift JIS",
            encoding_rs::SHIFT_JIS
                .encode("記号,確率\n甲,4\n表,3\n丙,1")
                .0
                .into(),
        ),
    ];
    for (name, bytes) in encoded {
        expect(pmf(bytes, &plain()), &[PMF], name);
    }
}
