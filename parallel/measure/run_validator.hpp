#pragma once

#include "parallel/measure/simulator.hpp"

#include <optional>

namespace actimax {

/// What forward runs found of one plan, in the objective's own unit.
struct RunScore {
    double estimate = 0;
    double low = 0;
    double error = 0; ///< Relative: the standard error that would give as narrow a limit.
    std::uint64_t work = 0;
};

/// Measures a plan by running its cascades. That costs what the plan reaches, whatever the size of
/// the graph, but proves only a lower limit. Work is counted as the walker counts it.
class RunValidator {
public:
    /// `scope` must outlive it.
    RunValidator(Run& run, const Scope& scope, const SimulatorOptions& options)
        : run_(run), scope_(scope), options_(options) {}

    /// A floor on `price` that takes no run, for a plan that is worth so many roots.
    [[nodiscard]] double least_price(double roots) const;

    /// The work of a relative standard error of 1, from a few runs. Nothing if all that could be
    /// saved, `at_stake`, is not worth turning the graph round, or if that does not fit the memory.
    std::optional<double> price(std::span<const Seed> seeds, double at_stake);

    /// After a price. Runs until the limit is as narrow as a relative standard error of `error`
    /// makes it, or for `most_work`. No run is used twice.
    RunScore measure(std::span<const Seed> seeds, double error, Risk risk, double most_work);

    /// Frees its memory. It must follow a call that a limit has interrupted.
    void rest() { simulator_.reset(); }

private:
    [[nodiscard]] double work_of(const Simulated& runs) const;
    void extend(Simulated& runs, std::span<const Seed> seeds, double count, double most_work);

    Run& run_;
    const Scope& scope_;
    SimulatorOptions options_;
    std::optional<Simulator> simulator_;
    bool fits_ = true;
    double least_price_ = 0; ///< A long series meets rare floods that a few runs miss.
    std::uint64_t next_run_ = 0;
};

} // namespace actimax
