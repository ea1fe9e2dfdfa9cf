#pragma once

#include "core/sampling/live_arcs.hpp"
#include "core/sampling/roots.hpp"
#include "core/sampling/sample.hpp"
#include "core/sampling/visited_set.hpp"

namespace actimax {

/// A batch as it was walked: the entries of its samples, interleaved.
struct Walk {
    std::span<const std::uint32_t> keys; ///< A sample's number above a node's.
    const Part* parts;
    unsigned node_bits;
    std::uint32_t samples;

    [[nodiscard]] std::size_t size() const { return keys.size(); }
    [[nodiscard]] std::uint32_t sample(std::size_t index) const { return keys[index] >> node_bits; }
    [[nodiscard]] NodeId node(std::size_t index) const {
        return keys[index] & ((1U << node_bits) - 1);
    }

    /// The 32-bit words that `pack` writes.
    [[nodiscard]] std::size_t packed_words() const { return samples + 1 + size(); }

    /// Sorts the entries by sample into `words`.
    Batch pack(std::uint32_t* words) const;
};

/// Walks many samples at once, in flat arrays, so that their cache misses overlap.
/// An RE-sample's N1 and N2 are explored together, which gives both the same realization.
/// One thread's scratch space; PlainSampler is the same thing without the tuning.
class BatchSampler {
public:
    BatchSampler(NodeId node_count, const Roots& roots, const LiveArcs& live_arcs,
                 MemoryBudget& budget);

    /// The most samples in a batch whose keys fit in 32 bits.
    static std::uint32_t largest_batch(NodeId node_count);

    /// The result depends on the arguments alone, and is valid until the next call.
    Walk draw(Random random, std::uint32_t samples);

    /// Draws likewise, and keeps only the entries of part C.
    Walk draw_common(Random random, std::uint32_t samples);

private:
    /// A live arc between two entries, from the one that was expanded to the one it reached.
    struct Link {
        std::uint32_t from;
        std::uint32_t to;
    };

    void start(Random& random, std::uint32_t samples);
    void expand(std::size_t first, std::size_t last, Random& random);
    void label_parts(std::uint32_t samples);
    void spread_common(std::size_t queued);

    const Roots& roots_;
    const LiveArcs& live_arcs_;
    unsigned node_bits_;
    VisitedSet visited_;
    Picks picks_;
    Array<Link> links_;
    std::size_t link_count_ = 0;
    Array<Part> parts_;
    Array<std::uint32_t> last_links_;
    Array<std::uint32_t> queue_;
};

} // namespace actimax
