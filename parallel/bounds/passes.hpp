#pragma once

#include "parallel/runtime/run.hpp"

namespace actimax {

/// Counts the passes of a tuning, and skips to the last when time is about to run out. Any
/// multipliers give a true ceiling, and those of a few passes a far lower one than none.
class Passes {
public:
    Passes(Run& run, unsigned count, unsigned first = 0)
        : run_(run), count_(count), number_(first) {}

    [[nodiscard]] unsigned number() const { return number_; }
    [[nodiscard]] bool is_last() const { return number_ + 1 >= count_; }

    /// After a pass over this share of the rows.
    void advance(double share) {
        const double seconds = std::exchange(clock_, {}).seconds() / share;
        run_.monitor.report("certifying", ++number_, count_);
        if (!is_last() &&
            run_.monitor.seconds_left() < run_.tuning.limits.passes_to_finish * seconds) {
            run_.held_by = StoppedBy::time;
            number_ = count_ - 1;
        }
    }

private:
    Run& run_;
    unsigned count_;
    unsigned number_;
    Stopwatch clock_;
};

} // namespace actimax
