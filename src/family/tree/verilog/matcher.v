// A distribution matcher, written by dyadix. It takes a frame of K bits at every clock, and gives its
// N symbols of W bits LATENCY clocks later. The first bit and the first symbol are the highest.
// The tables are read from FOLDER. The reset is synchronous, and clears only out_valid's pipeline.
module dyadix_matcher (clk, reset, in_valid, bits, out_valid, symbols);
    parameter FOLDER = "./";
    localparam @SIZES@;

    input clk, reset, in_valid;
    input [K-1:0] bits;
    output out_valid;
    output [N*W-1:0] symbols;

    reg [LATENCY-1:0] busy;
    always @(posedge clk) busy <= reset ? 0 : busy << 1 | in_valid;
    assign out_valid = busy[LATENCY-1];

    genvar i;
@LAYERS@
endmodule
