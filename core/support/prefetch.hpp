#pragma once

namespace actimax {

/// Starts to load something that is probably in no cache. It is brought only as far as the second
/// level, which can wait for several times as many lines at once as the first.
inline void fetch_early(const void* address) {
    __builtin_prefetch(address, 0, 2);
}

} // namespace actimax
