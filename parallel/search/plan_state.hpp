#pragma once

#include "core/math/tail_bounds.hpp"
#include "core/support/prefetch.hpp"
#include "parallel/search/plan_ledger.hpp"

#include <vector>

namespace actimax {

/// A plan under construction, with the coverage of every row under it.
///
/// A probe of weight w starts with H(C) = 1 - w. Then 1 - H(C) is always w times its chance of
/// having no seed, and every formula for a gain applies to it as it stands.
class PlanState : public PlanLedger {
public:
    PlanState(Run& run, const PoolIndex& index);

    [[nodiscard]] Run& run() const { return run_; }

    [[nodiscard]] Coverage covered(RowId row) const {
        return {rows_[row].a, rows_[row].b, rows_[row].c};
    }

    [[gnu::always_inline]] void prefetch(RowId row) const { Fetcher(rows_.bytes())(&rows_[row]); }

    /// The rise in the pool's sum of a quantity, if an action gets `more` steps.
    double gain(Quantity quantity, Listed listed, Steps more = 1);

    /// Adds up `term(row, tries)` over the rows that an action's next steps would try to seed.
    template <typename Sum, typename Term>
    Sum sum_over_step(Listed listed, Term term, Steps more = 1) {
        if (more > 1 || index().target_count(listed) == 1 || index().lattice().strategy().custom) {
            return sum_over_rows<Sum>(run_, index().hits(listed), chances(listed, more), term);
        }
        const std::span<const RowTries> rows = next_tries(listed);
        return sum_in_pieces<Sum>(run_, rows.size(), [&](Range range) {
            Sum sum{};
            for (const auto& [row, tries] : rows.subspan(range.first, range.last - range.first)) {
                sum += term(row, Coverage{tries.a, tries.b, tries.c});
            }
            return sum;
        });
    }

    /// Over the pool's samples that are not flooded; the others count as 0.
    [[nodiscard]] Moments values(Quantity quantity) const;

    /// No less than what the plan has gained on the probes, with their weights.
    [[nodiscard]] double probe_gain() const;

    /// What an action's next steps would gain on them.
    double probe_gain(Listed listed, Steps more);

    /// Gives a row's parts further tries, and returns its coverage as stored.
    Coverage cover(RowId row, Coverage tries) {
        rows_[row] = stored(either(covered(row), tries));
        return covered(row);
    }

private:
    struct StoredCoverage {
        float a;
        float b;
        float c;
    };

    struct RowTries {
        RowId row;
        StoredCoverage tries;
    };

    /// Under independent activation these change only with the action's own steps, so the hits of
    /// an action of many targets are merged by row once, and not for each gain.
    std::span<const RowTries> next_tries(Listed listed);

    void reserve_next_tries();

    static StoredCoverage stored(Coverage covered) {
        return {static_cast<float>(covered.a), static_cast<float>(covered.b),
                static_cast<float>(covered.c)};
    }

    Run& run_;
    Array<StoredCoverage> rows_;
    Buckets<RowTries> next_tries_;
    Array<Steps> next_tries_room_; ///< The room that an action had when they were found, plus 1.
};

} // namespace actimax
