#pragma once

// How much of the machine a timed piece of work really had.

namespace actimax::app {

/// Starts when it is made.
class ContentionWatch {
public:
    /// The processor time of all the process's threads.
    [[nodiscard]] double processor_seconds() const { return now().processor - start_.processor; }

    /// The share of the time for which the work wanted a core and had none. Threads beyond the
    /// cores wait for each other, so then only the time without any core counts.
    [[nodiscard]] double lost_share(bool is_oversubscribed) const;

private:
    struct Clocks {
        double wall;
        double processor;
        double waiting; ///< Of threads that were ready to run. 0 where the system does not say.
    };

    static Clocks now();

    Clocks start_ = now();
};

} // namespace actimax::app
