// The library's handles. MATLAB holds no pointer, only a slot of this table and a serial number.

#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "gateway.h"

// A free slot has the serial number 0.
static Object *slots;
static size_t slot_count, alive;
static uint64_t latest_serial;

static void destroy(Object *object) {
    dyadix_codebook_free(object->code);
    dyadix_frame_matcher_free(object->frames);
    dyadix_matcher_free(object->matcher);
    dyadix_dematcher_free(object->dematcher);
    dyadix_modem_free(object->modem);
    dyadix_layout_free(object->layout);
    memset(object, 0, sizeof *object);
}

static void destroy_all(void) {
    for (size_t slot = 0; slot < slot_count; slot++) destroy(&slots[slot]);
    free(slots);
    slots = NULL, slot_count = alive = 0;
}

mxArray *keep(Object object) {
    size_t slot = 0;
    while (slot < slot_count && slots[slot].serial) slot++;
    if (slot == slot_count) {
        Object *more = realloc(slots, (slot_count + 1) * sizeof *slots);
        if (!more) {
            destroy(&object);
            mexErrMsgIdAndTxt("dyadix:tooLarge", "out of memory");
        }
        slots = more, slot_count++;
    }
    // A handle from an earlier load of this file, or from another process, must not fit by chance.
    if (!latest_serial)
        latest_serial = (uint64_t)time(NULL) << 32 ^ (uint64_t)clock() << 20 ^ (uintptr_t)slots;
    object.serial = ++latest_serial;
    slots[slot] = object;
    // So `clear functions` leaves the objects working.
    if (!alive++) mexLock();
    mexAtExit(destroy_all);

    mxArray *handle = mxCreateNumericMatrix(1, 2, mxUINT64_CLASS, mxREAL);
    uint64_t *numbers = mxGetData(handle);
    numbers[0] = slot, numbers[1] = object.serial;
    return handle;
}

static Object *look_up(const mxArray *handle) {
    if (!mxIsUint64(handle) || mxGetNumberOfElements(handle) != 2) return NULL;
    const uint64_t *numbers = mxGetData(handle);
    bool is_alive = numbers[0] < slot_count && numbers[1] && slots[numbers[0]].serial == numbers[1];
    return is_alive ? &slots[numbers[0]] : NULL;
}

Object *find(const mxArray *handle) {
    Object *object = look_up(handle);
    if (!object)
        mexErrMsgIdAndTxt("dyadix:staleHandle",
                          "the object is stale: it was deleted, or made in another process");
    return object;
}

void release(const mxArray *handle) {
    Object *object = look_up(handle);
    if (!object) return;
    destroy(object);
    if (!--alive) mexUnlock();
}
