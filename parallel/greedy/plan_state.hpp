#pragma once

#include "parallel/engine/pool_index.hpp"

#include <vector>

namespace actimax {

/// A plan under construction, with the coverage of every row under it.
class PlanState {
public:
    PlanState(Run& run, const PoolIndex& index);

    [[nodiscard]] Run& run() const { return run_; }
    [[nodiscard]] const PoolIndex& index() const { return index_; }
    [[nodiscard]] const StepList& steps() const { return steps_; }

    /// The steps that an action can still take.
    [[nodiscard]] Steps room(Listed listed) const {
        return index_.lattice().capacity(index_.action(listed)) - taken_[listed];
    }

    [[nodiscard]] Coverage covered(RowId row) const {
        return {rows_[row].a, rows_[row].b, rows_[row].c};
    }

    void prefetch(RowId row) const { __builtin_prefetch(&rows_[row]); }

    /// The chance that `more` steps newly seed each of an action's targets. Threads may ask about
    /// different actions at once; an answer lasts until the action is asked about again.
    const double* chances(Listed listed, Steps more = 1);

    /// The rise in the pool's sum if an action gets `more` steps.
    double gain(Quantity quantity, Listed listed, Steps more = 1);

    /// The pool's sum.
    [[nodiscard]] double value(Quantity quantity) const;

    /// Gives a row's parts further tries, and returns its coverage as stored.
    Coverage cover(RowId row, Coverage tries) {
        const Coverage next = either(covered(row), tries);
        rows_[row] = {static_cast<float>(next.a), static_cast<float>(next.b),
                      static_cast<float>(next.c)};
        return covered(row);
    }

    /// Adds a step to the plan, once `cover` has been called for its rows.
    void record(Listed listed);

private:
    struct StoredCoverage {
        float a;
        float b;
        float c;
    };

    Run& run_;
    const PoolIndex& index_;
    Array<StoredCoverage> rows_;
    Array<Steps> taken_;
    Array<double> chances_;
    Array<double> amounts_; ///< Of all actions, for a caller's h.
    StepList steps_;
};

} // namespace actimax
