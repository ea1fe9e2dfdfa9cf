#pragma once

#include "core/sampling/seed_table.hpp"
#include "parallel/samples/pool.hpp"

#include <algorithm>
#include <memory>

namespace actimax {

/// Some of a pool's clipped sides, walked further. On the pool a clipped side is covered for
/// nothing, so these are what makes greedy cover it. Each is a sample of one set that stands for
/// many clipped sides, and costs a plan that much if it has no seed. They shape the plan, and no
/// claim.
class Probes {
public:
    /// A clipped side, and the chance with which it was chosen.
    struct Origin {
        Luck luck;
        std::uint32_t batch;
        std::uint16_t side;
        std::uint16_t row; ///< Of the other side.
        float chance;
    };

    /// One of the pool's samples, whole again as far as the probes have walked.
    struct Sample {
        std::size_t probe;            ///< Of a clipped side.
        std::span<const Entry> other; ///< The pool's row. It is empty if the sample is flooded,
        std::size_t second;           ///< and this probe then has the other side.
        double weight;                ///< The pool's samples that it stands for.
    };

    Probes() = default;

    /// A clipped side matters as far as its other side is covered, so it is chosen with that chance
    /// under `guide`, an earlier plan, if there is one. A probe ends where its bulk passes `depth`.
    Probes(Run& run, SampleSource& source, const Pool& pool, const SeedTable* guide, Bulk depth);

    [[nodiscard]] std::span<const Batch> batches() const { return batches_; }
    [[nodiscard]] std::size_t size() const { return weights_.size(); }
    [[nodiscard]] std::uint64_t entry_count() const { return entry_count_; }

    /// The clipped sides that each probe stands for, largest first.
    [[nodiscard]] std::span<const std::uint32_t> weights() const { return weights_; }

    /// Of the first probes, which are those that were followed to the depth.
    [[nodiscard]] std::span<const Origin> origins() const { return origins_; }

    [[nodiscard]] std::span<const Entry> row(std::size_t probe) const;

    /// Those behind up to `most` probes. Together they stand for all that have a clipped side.
    [[nodiscard]] std::vector<Sample> samples(const Pool& pool, std::size_t most) const;

    /// Whether some probe was ended by the depth.
    [[nodiscard]] bool are_partial() const {
        return !bulks_.empty() && std::ranges::max(bulks_) > depth_;
    }

    /// About what one of the pool's samples would take under another quota, as far as the probes
    /// have seen.
    [[nodiscard]] double work_under(const Pool& pool, Bulk quota) const;

private:
    static Array<Origin> choose(Run& run, const Pool& pool, const SeedTable* guide);
    void follow(SampleSource& source, std::span<const Origin> sides, Pace& pace);

    std::unique_ptr<BatchStore> store_;
    std::vector<Batch> batches_;
    std::vector<std::size_t> firsts_{0}; ///< The probes before each batch, and then all.
    std::vector<Origin> origins_;
    std::vector<Bulk> bulks_; ///< One for each origin.
    std::uint64_t entry_count_ = 0;
    std::vector<std::uint32_t> weights_;
    Bulk depth_ = no_quota;
    double work_per_bulk_ = 0;
};

} // namespace actimax
