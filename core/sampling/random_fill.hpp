#pragma once

#include "core/support/random.hpp"

#include <cstddef>
#include <cstdint>

namespace actimax {

/// `fill_random` may overwrite this many words after the last.
inline constexpr std::size_t random_padding = 32;

/// Writes the next `count` outputs of `random`, with the widest vectors that the processor has.
void fill_random(Random& random, std::size_t count, std::uint64_t* out);

} // namespace actimax
