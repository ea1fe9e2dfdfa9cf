#pragma once

#include "core/support/random.hpp"

#include <actimax/graph.hpp>

#include <cstdint>

namespace actimax {

/// All the chance in one sample or one cascade. Each draw depends on what it decides and not on
/// when it is asked for, so a walk may stop, skip a side or start again, and meet the same arcs.
class Luck {
public:
    Luck() = default;

    /// Number `index` of the stream that has this key.
    Luck(std::uint64_t stream, std::uint64_t index) : key_(mix(stream + index * golden_gamma)) {}

    /// Decides which of a node's arcs are live.
    [[nodiscard]] std::uint64_t of_arcs(NodeId node) const { return draw(node); }

    /// The same before it is mixed.
    [[nodiscard]] std::uint64_t key_of_arcs(NodeId node) const { return key_of(node); }

    /// The node is a seed if this is below its h.
    [[nodiscard]] double of_seed(NodeId node) const { return unit_interval(draw(seeds + node)); }

    [[nodiscard]] std::uint64_t of_root() const { return key_; }

    /// The luck of a sample whose `of_root` is one of `count` numbers from `first` on.
    [[nodiscard]] Luck with_root_in(std::uint64_t first, std::uint64_t count) const {
        Luck moved;
        moved.key_ = first + scale_bits(key_, count);
        return moved;
    }

    /// Chooses one of the two ends of the root arc.
    [[nodiscard]] unsigned of_end() const { return static_cast<unsigned>(draw(others + 1) >> 63U); }

    /// Decides whether a side that was clipped is followed further.
    [[nodiscard]] double of_following(unsigned end) const {
        return unit_interval(draw(others + 2 + end));
    }

    /// Decides a plan's first seed, where a `SeedTable` draws them.
    [[nodiscard]] double of_start() const { return unit_interval(draw(others + 4)); }

private:
    static constexpr std::uint64_t seeds = std::uint64_t{1} << 32U;
    static constexpr std::uint64_t others = 2 * seeds;

    [[nodiscard]] std::uint64_t key_of(std::uint64_t subject) const {
        return key_ + subject * golden_gamma;
    }

    [[nodiscard]] std::uint64_t draw(std::uint64_t subject) const { return mix(key_of(subject)); }

    std::uint64_t key_;
};

} // namespace actimax
