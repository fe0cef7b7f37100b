// Statuses as exceptions, and handles that free themselves.

#pragma once

#include <dyadix.h>

#include <memory>
#include <stdexcept>

inline void check(dyadix_status status) {
    if (status < 0) throw std::runtime_error(dyadix_last_error());
}

// Calls a function that makes a handle, which is its last argument.
template <class Handle, class Make, class... Arguments>
auto own(void (*free)(Handle *), Make make, Arguments... arguments) {
    Handle *handle;
    check(make(arguments..., &handle));
    return std::unique_ptr<Handle, decltype(free)>(handle, free);
}
