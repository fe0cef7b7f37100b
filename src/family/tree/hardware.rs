//! A tree in hardware: its tables and their inverses, and Verilog with one clock for each layer.

use serde_json::json;

use super::Tree;
use crate::FrameSize;
use crate::family::Code;
use crate::family::rom::{Hardware, Rom};
use crate::kernel::tree::Layer;

pub(super) fn of(tree: &Tree) -> Hardware<'_> {
    let (FrameSize { bits, symbols }, layers) = (tree.size, &tree.layers);
    let mut roms = Vec::new();
    for (index, layer) in layers.iter().enumerate() {
        let name = if index + 1 == layers.len() {
            "symbol"
        } else {
            "parent_bits of a child"
        };
        let (r, s, inverse) = (layer.parent_bits, layer.data_bits, layer.inverse());
        roms.push(Rom {
            file: format!("layer{index}.hex"),
            words: layer.table.len(),
            address: format!("{r} parent bits, then {s} data bits"),
            fields: vec![(name, layer.fields, layer.field_bits)],
            word: Box::new(|address, out| {
                out.push(layer.table[address].into(), layer.entry_bits())
            }),
        });
        roms.push(Rom {
            file: format!("inverse{index}.hex"),
            words: inverse.len(),
            address: format!("a word of layer{index}.hex"),
            fields: vec![("found", 1, 1), ("parent_bits", 1, r), ("data_bits", 1, s)],
            word: Box::new(move |entry, out| {
                let found = layer.table.get(usize::from(inverse[entry])) == Some(&(entry as u16));
                out.push(found.into(), 1);
                out.push(inverse[entry].into(), r + s);
            }),
        });
    }

    let sizes = [
        ("K", bits),
        ("N", symbols),
        ("W", layers[layers.len() - 1].field_bits),
        ("LATENCY", layers.len()),
    ];
    let sizes = sizes
        .map(|(name, value)| format!("{name} = {value}"))
        .join(", ");
    let fill = |template: &str, body: String| {
        template
            .replace("@SIZES@", &sizes)
            .replace("@LAYERS@", &body)
    };
    let facts = [
        ("layers", json!(tree.parameters().layers)),
        ("latency", json!(layers.len())),
    ];
    Hardware {
        facts: facts
            .into_iter()
            .map(|(key, value)| (key.into(), value))
            .collect(),
        roms,
        sources: vec![
            ("rom.v", include_str!("verilog/rom.v").into()),
            (
                "matcher.v",
                fill(include_str!("verilog/matcher.v"), matcher(tree)),
            ),
            (
                "dematcher.v",
                fill(include_str!("verilog/dematcher.v"), dematcher(tree)),
            ),
            (
                "testbench.v",
                fill(include_str!("verilog/testbench.v"), String::new()),
            ),
        ],
    }
}

/// Each layer with its number, its tables, and the data bits of the layers below it.
fn placed(tree: &Tree) -> Vec<(usize, &Layer, usize, usize)> {
    let (mut nodes, mut below) = (1, tree.size.bits);
    let place = |(index, layer): (usize, _)| {
        let layer: &Layer = layer;
        below -= nodes * layer.data_bits;
        nodes *= layer.fields;
        (index, layer, nodes / layer.fields, below)
    };
    tree.layers.iter().enumerate().map(place).collect()
}

/// The signals that have any bits, joined.
fn joined<const N: usize>(signals: [(String, usize); N]) -> String {
    let present = signals.into_iter().filter(|signal| signal.1 > 0);
    match &Vec::from_iter(present.map(|signal| signal.0))[..] {
        [] => "1'b0".into(),
        present => format!("{{{}}}", present.join(", ")),
    }
}

/// The part of a signal that belongs to the table i, which counts from the last.
fn part(signal: String, first: usize, bits: usize) -> (String, usize) {
    (format!("{signal}[{first} + {bits} * i +: {bits}]"), bits)
}

/// A declaration, unless the signal has no bits.
fn declared(kind: &str, bits: usize, rest: String) -> String {
    let highest = bits.checked_sub(1);
    highest.map_or_else(String::new, |highest| {
        format!("    {kind} [{highest}:0] {rest}\n")
    })
}

fn tables(
    file: String,
    nodes: usize,
    [address_bits, width]: [usize; 2],
    [address, word]: [String; 2],
) -> String {
    format!(
        "    generate for (i = 0; i < {nodes}; i = i + 1) begin : {file}
        dyadix_rom #({address_bits}, {width}, {{FOLDER, \"{file}.hex\"}}) rom (
            clk, {address}, {word});
    end endgenerate\n"
    )
}

fn matcher(tree: &Tree) -> String {
    let mut text = String::from("    wire [K-1:0] bits0 = bits;\n");
    for (at, layer, nodes, below) in placed(tree) {
        let (next, width) = (at + 1, layer.entry_bits());
        let address = [
            part(format!("fields{at}"), 0, layer.parent_bits),
            part(format!("bits{at}"), below, layer.data_bits),
        ];
        let ports = [joined(address), part(format!("fields{next}"), 0, width).0];
        text += &format!(
            "\n{}",
            declared("wire", nodes * width, format!("fields{next};"))
        );
        text += &tables(
            format!("layer{at}"),
            nodes,
            [layer.address_bits(), width],
            ports,
        );
        let delay = format!(
            "bits{next};\n    always @(posedge clk) bits{next} <= bits{at}[{}:0];",
            below.max(1) - 1
        );
        text += &declared("reg", below, delay);
    }
    text + &format!("\n    assign symbols = fields{};", tree.layers.len())
}

fn dematcher(tree: &Tree) -> String {
    let last = tree.layers.len();
    let mut text =
        format!("    wire [N*W-1:0] fields{last} = symbols;\n    wire valid{last} = 1'b1;\n");
    for (at, layer, nodes, below) in placed(tree).into_iter().rev() {
        let (next, r, s) = (at + 1, layer.parent_bits, layer.data_bits);
        let word = [("found", 1), ("fields", r), ("data", s)]
            .map(|(name, bits)| (format!("{name}{at}"), bits));
        text += "\n";
        text.extend(
            word.iter()
                .map(|(name, bits)| declared("wire", nodes * bits, format!("{name};"))),
        );
        let word = joined(word.map(|(name, bits)| part(name, 0, bits)));
        let ports = [part(format!("fields{next}"), 0, layer.entry_bits()).0, word];
        text += &tables(
            format!("inverse{at}"),
            nodes,
            [layer.entry_bits(), 1 + r + s],
            ports,
        );
        text += &declared(
            "reg",
            below,
            format!("held{at};\n    always @(posedge clk) held{at} <= bits{next};"),
        );
        let bits = joined([(format!("data{at}"), s), (format!("held{at}"), below)]);
        text += &declared("wire", nodes * s + below, format!("bits{at} = {bits};"));
        text += &format!(
            "    reg was_valid{at};
    always @(posedge clk) was_valid{at} <= valid{next};
    wire valid{at} = was_valid{at} & (&found{at});\n"
        );
    }
    text + "\n    assign bits = bits0;\n    assign frame_valid = valid0;"
}
