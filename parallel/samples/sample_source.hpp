#pragma once

#include "core/sampling/packer.hpp"
#include "parallel/runtime/run.hpp"

#include <algorithm>
#include <functional>
#include <string_view>
#include <vector>

namespace actimax {

/// A position in an endless sequence of samples. Sequences of different purposes are independent.
struct SampleStream {
    Purpose purpose;
    std::uint64_t next = 0;
};

/// One way of walking samples, and what it has cost so far. That decides the size of its batches.
struct Pace {
    std::string_view phase;
    Bulk quota = no_quota;
    std::uint64_t samples = 0;
    std::uint64_t work = 0;
    std::uint64_t aim = 0; ///< For the progress of several walks: the samples that they lead up to.
    /// If not null, the only nodes that matter, so that other lone roots may be skipped.
    const NodeSubset* telling = nullptr;
    std::uint64_t sifted = 0; ///< The samples that were looked at for that, and those skipped.
    std::uint64_t skipped = 0;

    [[nodiscard]] double work_per_sample() const {
        return static_cast<double>(work + 1) / static_cast<double>(samples + 1);
    }
};

/// Grows a trial fourfold at a time, from one sample, until it has had its samples or its work.
template <typename Walk> void try_out(const Pace& pace, double samples, double work, Walk walk) {
    do {
        const double affordable = (work - static_cast<double>(pace.work)) / pace.work_per_sample();
        walk(std::min(3 * pace.samples, static_cast<std::uint64_t>(affordable)) + 1);
    } while (static_cast<double>(pace.samples) < samples && static_cast<double>(pace.work) < work);
}

/// The means over a few samples.
struct SampleSize {
    double entries; ///< That a pool stores.
    double work;
};

/// Walks samples of one kind on all threads. A sample is decided by its stream and its number.
class SampleSource {
public:
    /// Gives the luck of the samples from a number on.
    using Deal = std::function<void(std::uint64_t first, std::span<Luck> samples)>;

    SampleSource(Run& run, const Scope& scope, const LiveArcs& live_arcs, SampleKind kind,
                 std::uint64_t seed);

    [[nodiscard]] NodeId node_count() const { return node_count_; }
    [[nodiscard]] unsigned sides_per_sample() const { return roots_.per_sample(); }

    [[nodiscard]] std::uint64_t root_count() const { return roots_.count(); }

    /// A plan's value is this times the mean of its samples' values.
    [[nodiscard]] double total() const { return roots_.total(); }

    [[nodiscard]] std::uint64_t key_of(Purpose purpose) const;

    /// For another solve: from now on, every purpose but selection has a stream that is unused.
    void renew_streams() { ++renewals_; }

    /// From a small pilot.
    SampleSize typical_size(Bulk quota);

    /// Takes the stream's next `count` samples.
    [[nodiscard]] Deal take(SampleStream& stream, std::uint64_t count) const;

    /// Calls `body(walker, first)` for each batch, once the walker has begun it, and returns the
    /// results in order. The batches do not depend on the threads.
    template <typename Body>
    auto walk(std::uint64_t count, const Deal& deal, Pace& pace, Body body) {
        std::vector<std::invoke_result_t<Body, Walker&, std::uint64_t>> results;
        in_batches(
            count, deal, pace, [&](std::size_t batches) { results.resize(batches); },
            [&](Walker& walker, Range batch) { results[batch.piece] = body(walker, batch.first); });
        return results;
    }

    /// For a body that keeps its own results.
    void walk_each(std::uint64_t count, const Deal& deal, Pace& pace,
                   const std::function<void(Walker&)>& body);

    /// Frees the threads' scratch space, which an interrupted walk leaves of no further use.
    void rest() {
        scratch_.drop_if([](const Scratch&) { return true; });
    }

private:
    struct Scratch {
        Scratch(Run& run, const Roots& roots, const LiveArcs& live_arcs, std::uint32_t rounds)
            : walker(roots, live_arcs, rounds, run.memory, [&run] { run.check(); }),
              samples(run.memory) {}

        Walker walker;
        Array<Luck> samples;
    };

    void in_batches(std::uint64_t count, const Deal& deal, Pace& pace,
                    const std::function<void(std::size_t batches)>& announce,
                    const std::function<void(Walker&, Range)>& body);

    Run& run_;
    NodeId node_count_;
    const LiveArcs& live_arcs_;
    Roots roots_;
    std::uint32_t rounds_;
    std::uint64_t seed_;
    std::uint64_t renewals_ = 0;
    PerThread<Scratch> scratch_;
};

} // namespace actimax
