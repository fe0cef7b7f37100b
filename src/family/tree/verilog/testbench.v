// Runs the matcher and the dematcher on the test vectors, a frame at every clock but for one pause.
// It prints PASS, or stops at the first difference with a failure.
`ifndef SYNTHESIS
module dyadix_testbench;
    parameter FOLDER = "./";
    localparam @SIZES@, VECTORS = @VECTORS@;

    reg [K-1:0] match_bits [0:VECTORS-1], dematch_bits [0:VECTORS-1];
    reg [N*W-1:0] match_symbols [0:VECTORS-1], dematch_symbols [0:VECTORS-1];
    reg dematch_valid [0:VECTORS-1];
    initial begin
        $readmemh({FOLDER, "match_bits.hex"}, match_bits);
        $readmemh({FOLDER, "match_symbols.hex"}, match_symbols);
        $readmemh({FOLDER, "dematch_symbols.hex"}, dematch_symbols);
        $readmemh({FOLDER, "dematch_bits.hex"}, dematch_bits);
        $readmemh({FOLDER, "dematch_valid.hex"}, dematch_valid);
    end

    reg clk = 0;
    always #1 clk = !clk;

    integer clock = 0, sent = 0, checked = 0;
    wire reset = clock == 0;
    wire in_valid = !reset && clock != 3 && sent < VECTORS;
    reg [LATENCY-1:0] due = 0;

    wire matched, dematched, frame_valid;
    wire [N*W-1:0] symbols;
    wire [K-1:0] bits;
    dyadix_matcher #(FOLDER) matcher (clk, reset, in_valid, match_bits[sent], matched, symbols);
    dyadix_dematcher #(FOLDER) dematcher (
        clk, reset, in_valid, dematch_symbols[sent], dematched, bits, frame_valid);

    always @(posedge clk) begin
        if (!reset && {matched, dematched} !== {2{due[LATENCY-1]}})
            $fatal(1, "FAIL: out_valid is wrong at clock %0d", clock);
        if (due[LATENCY-1]) begin
            // An unknown bit, as from a file that is missing, is a failure too.
            if ((symbols == match_symbols[checked]) !== 1'b1)
                $fatal(1, "FAIL: vector %0d is matched to %h", checked, symbols);
            if (({frame_valid, bits} == {dematch_valid[checked], dematch_bits[checked]}) !== 1'b1)
                $fatal(1, "FAIL: vector %0d is dematched to %h, valid %b", checked, bits, frame_valid);
            checked <= checked + 1;
        end
        if (checked == VECTORS) begin
            $display("PASS: %0d frames each way in %0d clocks", checked, clock);
            $finish;
        end
        due <= due << 1 | in_valid;
        sent <= sent + in_valid;
        clock <= clock + 1;
    end
endmodule
`endif
