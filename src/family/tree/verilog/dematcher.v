// A distribution dematcher, written by dyadix. It takes a frame of N symbols of W bits at every clock,
// and gives its K bits LATENCY clocks later. frame_valid says whether the matcher writes that frame.
// The tables are read from FOLDER. The reset is synchronous, and clears only out_valid's pipeline.
module dyadix_dematcher (clk, reset, in_valid, symbols, out_valid, bits, frame_valid);
    parameter FOLDER = "./";
    localparam @SIZES@;

    input clk, reset, in_valid;
    input [N*W-1:0] symbols;
    output out_valid, frame_valid;
    output [K-1:0] bits;

    reg [LATENCY-1:0] busy;
    always @(posedge clk) busy <= reset ? 0 : busy << 1 | in_valid;
    assign out_valid = busy[LATENCY-1];

    genvar i;
@LAYERS@
endmodule
