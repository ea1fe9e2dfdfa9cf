#pragma once

#include "core/strategy/scope.hpp"
#include "parallel/measure/series.hpp"
#include "parallel/measure/validation.hpp"

namespace actimax {

/// Scores a plan by drawing an arc or a node, and searching backwards from it for a seed.
class Backwards {
public:
    /// `seeds` must outlive it.
    Backwards(Run& run, const Scope& scope, const std::vector<Seed>& seeds,
              const EvaluateOptions& options);

    [[nodiscard]] std::uint64_t runs() const { return spread_.stream.next; }
    [[nodiscard]] std::uint64_t work() const { return spread_.pace.work + value_.pace.work; }

    void extend(std::uint64_t runs);

    [[nodiscard]] Series value() const { return series(value_.source ? value_ : spread_); }
    [[nodiscard]] Series spread() const { return series(spread_); }

private:
    struct Search {
        SampleStream stream;
        std::optional<SampleSource> source;
        Pace pace{"simulating"};
        std::uint64_t covered = 0;
    };

    [[nodiscard]] Series series(const Search& search) const {
        return {coin_tosses(runs(), search.covered), 0, 1, search.source->total()};
    }

    Run& run_;
    SeedTable table_;
    std::unique_ptr<LiveArcs> live_arcs_;
    Search value_{{Purpose::evaluation}}; ///< Without a source if the value is the spread.
    Search spread_{{Purpose::spread}};
};

} // namespace actimax
