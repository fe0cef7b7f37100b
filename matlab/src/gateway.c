// The one MEX file of the package: dyadix_mex(command, arguments...).

#include <string.h>

#include "gateway.h"

static void free_object(In in, Out out) {
    (void)out;
    release(in[0]);
}

static void report_warning(In in, Out out) {
    (void)out;
    warn("dyadix:report", text(in[0]));
}

// Each with the arguments that it needs, before any options.
#define COMMAND(function, arguments) {#function, function, arguments}
static const struct {
    const char *name;
    Command *run;
    int arguments;
} COMMANDS[] = {
    COMMAND(match, 2),       COMMAND(dematch, 3),
    COMMAND(modulate, 2),    COMMAND(decide, 2),
    COMMAND(llrs, 2),        COMMAND(shape, 2),
    COMMAND(deshape, 2),     COMMAND(modulate_codewords, 2),
    COMMAND(measure, 3),
    COMMAND(capacity, 0),    COMMAND(design, 0),
    COMMAND(load, 1),        COMMAND(save, 2),
    COMMAND(describe, 1),    COMMAND(modem, 1),
    COMMAND(demapper, 1),    COMMAND(layout, 0),
    COMMAND(labels, 2),      COMMAND(free_object, 1),
    COMMAND(coded_link, 0),  COMMAND(points, 1),
    COMMAND(report_warning, 1),
};

void mexFunction(int nlhs, mxArray *plhs[], int nrhs, const mxArray *prhs[]) {
    char name[32];
    if (nrhs < 1 || !mxIsChar(prhs[0]) || mxGetString(prhs[0], name, sizeof name)) *name = 0;
    for (size_t i = 0; i < sizeof COMMANDS / sizeof *COMMANDS; i++) {
        if (strcmp(name, COMMANDS[i].name) || nrhs <= COMMANDS[i].arguments) continue;
        In in = allocate(nrhs, sizeof *in);
        memcpy(in, prhs + 1, (nrhs - 1) * sizeof *in);
        in[nrhs - 1] = NULL;
        mxArray *out[2] = {NULL, NULL};
        COMMANDS[i].run(in, out);
        if (out[0]) plhs[0] = out[0];
        if (nlhs > 1) plhs[1] = out[1] ? out[1] : mxCreateDoubleMatrix(0, 0, mxREAL);
        return;
    }
    refuse("dyadix_mex serves the package dyadix; see help dyadix.design");
}
