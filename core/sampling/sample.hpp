#pragma once

#include <actimax/graph.hpp>

#include <cstdint>
#include <span>

namespace actimax {

enum class SampleKind : std::uint8_t {
    arc,           ///< An RE-sample: the reverse-reachable sets N1 and N2 of an arc's two ends.
    weighted_node, ///< An RN-sample: one set, from a node drawn by the strength of its arcs.
    uniform_node,  ///< One set, from any node: the sample of influence maximization.
};

/// The measure by which a side is clipped: see `LiveArcs::find_bulks`.
using Bulk = std::uint64_t;
inline constexpr Bulk no_quota = Bulk{1} << 62U;

/// Where a node lies in a sample: one bit for N1 and one for N2.
/// A sample of one set counts as N1 = N2, so every estimator applies to it too.
using Part = std::uint8_t;
inline constexpr Part part_a = 1;
inline constexpr Part part_b = 2;
inline constexpr Part part_c = part_a | part_b;

/// A node's number above its part.
using Entry = std::uint32_t;

constexpr Entry make_entry(std::uint32_t node, Part part) {
    return node << 2U | part;
}
constexpr std::uint32_t node_of(Entry entry) {
    return entry >> 2U;
}
constexpr Part part_of(Entry entry) {
    return entry & 3U;
}

/// Samples as CSR, in memory that someone else owns.
struct Batch {
    const std::uint32_t* offsets = nullptr; ///< size + 1 of them.
    const Entry* entries = nullptr;
    std::uint32_t size = 0;

    [[nodiscard]] std::span<const Entry> all_entries() const { return {entries, offsets[size]}; }

    std::span<const Entry> operator[](std::size_t sample) const {
        return {entries + offsets[sample], entries + offsets[sample + 1]};
    }
};

} // namespace actimax
