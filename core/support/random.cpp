#include "core/support/random.hpp"

#include <xxhash.h>

#include <array>
#include <bit>

namespace actimax {

static_assert(std::endian::native == std::endian::little, "keys and files are little-endian");

std::uint64_t stream_key(std::uint64_t seed, Purpose purpose, std::uint64_t index) {
    const std::array<std::uint64_t, 3> words{seed, static_cast<std::uint64_t>(purpose), index};
    return XXH3_64bits(words.data(), sizeof(words));
}

} // namespace actimax
