#pragma once

#include <cstddef>

namespace actimax {

/// Starts to load something that is probably in no cache. It is brought only as far as the second
/// level, which can wait for several times as many lines at once as the first.
[[gnu::always_inline]] inline void fetch_early(const void* address) {
    __builtin_prefetch(address, 0, 2);
}

/// Prefetches from an array that may or may not fit the caches. Where it does, `fetch_early` would
/// take a tenth longer.
class Fetcher {
public:
    explicit Fetcher(std::size_t array_bytes) : is_far_(array_bytes > cached_bytes) {}

    [[gnu::always_inline]] void operator()(const void* address) const {
        if (is_far_) {
            fetch_early(address);
        } else {
            __builtin_prefetch(address);
        }
    }

private:
    /// About a core's share of the last cache level.
    static constexpr std::size_t cached_bytes = std::size_t{8} << 20U;

    bool is_far_;
};

} // namespace actimax
