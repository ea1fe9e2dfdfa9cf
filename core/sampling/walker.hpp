#pragma once

#include "core/sampling/live_arcs.hpp"
#include "core/sampling/node_subset.hpp"
#include "core/sampling/roots.hpp"
#include "core/sampling/visited_set.hpp"

#include <functional>

namespace actimax {

/// Walks the sides of many samples at once, breadth first and in flat arrays, so that their cache
/// misses overlap. One thread's scratch space; PlainSampler is the same thing without the tuning.
///
/// A side's bulk is the sum of its nodes' bulks, and it is clipped as soon as that passes the
/// quota. So a side is clipped exactly if the bulk of its whole set passes the quota, in any order
/// of walking.
class Walker {
public:
    /// A side holds the nodes within `rounds` live arcs of its root. Those that are just so far
    /// are not expanded, and have a bulk of 1. `check` is called now and then during a long walk,
    /// and may throw.
    Walker(const Roots& roots, const LiveArcs& live_arcs, std::uint32_t rounds,
           MemoryBudget& budget, std::function<void()> check);

    [[nodiscard]] unsigned sides_per_sample() const { return roots_.per_sample(); }

    /// Starts a batch of samples, none of whose sides is open yet.
    ///
    /// Where little spreads, most first sides are a lone root. If `telling` is not null, a sample
    /// is skipped where that is quick to see and the root is not one of those nodes.
    void begin(std::span<const Luck> samples, Bulk quota, const NodeSubset* telling = nullptr);

    /// The lone roots of the skipped samples. The others are numbered without them.
    [[nodiscard]] std::span<const NodeId> skipped() const {
        return skipped_.slice(0, skipped_count_);
    }

    /// A sample's place among all that the batch began with.
    [[nodiscard]] std::uint32_t origin(std::uint32_t sample) const {
        return skipped_count_ > 0 ? origins_[sample] : sample;
    }

    /// Lets a side start from its root at the next `advance`. All earlier sides must have ended.
    void open(SideId side) { opened_[opened_count_++].tag = side; }

    /// Ends a side where it stands.
    void stop(SideId side) { sides_[side].limit = 0; }

    /// The same, without a branch.
    void stop_if(SideId side, bool is_over) { sides_[side].limit &= Bulk{is_over} - 1; }

    /// Takes the open sides a little further, and returns false if all have ended.
    bool advance();

    void finish() {
        while (advance()) {
        }
    }

    [[nodiscard]] std::size_t sample_count() const { return sample_count_; }
    [[nodiscard]] Luck luck(std::size_t sample) const { return samples_[sample]; }
    [[nodiscard]] std::span<const Visit> visits() const { return visited_.visits(); }
    /// The visits before this one have had their arcs drawn, unless their side had ended.
    [[nodiscard]] std::size_t expanded() const { return expanded_; }
    [[nodiscard]] bool has_reached(Visit visit) const { return visited_.contains(visit); }
    void find_parts(Part* parts) const { visited_.find_parts(parts); }
    [[nodiscard]] Bulk bulk(SideId side) const { return sides_[side].bulk; }
    [[nodiscard]] bool is_clipped(SideId side) const { return bulk(side) > quota_; }

    /// The arcs and roots that the batch has drawn, to which its time is about proportional.
    [[nodiscard]] std::uint64_t work() const { return work_; }

    /// Of the arrays that grow with a batch's visits.
    [[nodiscard]] std::size_t bytes() const { return visited_.bytes() + bulks_.bytes(); }

private:
    struct Side {
        Bulk bulk;
        Bulk limit; ///< The quota, or 0 once the side is stopped.
    };

    void skip_lone(std::span<const Luck> samples, const NodeSubset& telling);
    std::size_t fill_frontier();
    void arrive(std::span<const Visit> arrivals);

    const Roots& roots_;
    const LiveArcs& live_arcs_;
    std::uint32_t rounds_;
    std::function<void()> check_;
    Array<Luck> samples_;
    std::size_t sample_count_ = 0;
    Array<std::uint32_t> origins_;
    Array<NodeId> skipped_;
    std::size_t skipped_count_ = 0;
    Bulk quota_ = no_quota;
    Array<Side> sides_;
    Array<Visit> opened_;
    std::size_t opened_count_ = 0;
    VisitedSet visited_;
    Array<std::uint32_t> bulks_; ///< By visit.
    std::size_t expanded_ = 0;
    std::uint32_t round_ = 0;   ///< With a deadline: how far from their roots the arrivals are.
    std::size_t round_end_ = 0; ///< The visits before this one arrived in earlier rounds.
    std::array<Waiting, max_frontier> frontier_{};
    Picks picks_;
    std::uint64_t work_ = 0;
    std::uint64_t next_check_ = 0;
};

/// The side of a sample that is walked first, where the other may not be needed. A coin chooses, so
/// that the first side's H estimates the upper bound.
inline SideId first_side(const Walker& walker, std::uint32_t sample) {
    return 2 * sample + (walker.sides_per_sample() == 2 ? walker.luck(sample).of_end() : 0);
}

/// Walks every side of a batch that has just begun, to its end or to the quota.
void walk_all_sides(Walker& walker);

} // namespace actimax
