#pragma once

// What the commands measure. The text, the JSON and the reports are all made from these.

#include <actimax/solve.hpp>

#include <algorithm>
#include <array>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace actimax::app {

struct Seconds {
    double load = 0;
    double sample = 0;
    double index = 0;
    double select = 0;
    double certify = 0;
    double evaluate = 0;
    double solve = 0; ///< All but loading.
    double total = 0;
    double report = 0; ///< Its picture and its baselines, which are no phase of the solver's.

    /// Counts one more call of the solver.
    void add(const PhaseSeconds& call) {
        sample += call.sample;
        index += call.index;
        select += call.select;
        certify += call.certify;
        evaluate += call.evaluate;
        solve += call.total;
    }
};

struct Phase {
    const char* name;
    double Seconds::* seconds;
};

inline constexpr std::array<Phase, 8> phases_and_sums{{{"load", &Seconds::load},
                                                       {"sample", &Seconds::sample},
                                                       {"index", &Seconds::index},
                                                       {"select", &Seconds::select},
                                                       {"certify", &Seconds::certify},
                                                       {"evaluate", &Seconds::evaluate},
                                                       {"solve", &Seconds::solve},
                                                       {"total", &Seconds::total}}};
inline constexpr std::span<const Phase> phases = std::span(phases_and_sums).first(6);

/// The part of a result that differs from run to run.
struct Run {
    unsigned threads = 0;
    std::uint64_t peak_bytes = 0; ///< Of the process.
    Seconds seconds;
    std::uint64_t call_peak_bytes = 0; ///< What the command has counted against its limit.
    bool is_hosted = false;            ///< Whether the process does other things too.
};

struct ScalingRow {
    unsigned threads = 0;
    std::size_t repeats = 0;
    Seconds median;
    Seconds fastest;
    Seconds slowest;
    double serial_share = 0; ///< Of the solve's processor time.
    double lost_share = 0;   ///< Of the time, to other work on the machine.
};

struct Scaling {
    std::vector<ScalingRow> rows; ///< Fewest threads first.
    Solution solution;            ///< Only its settings and its counts of samples.
    bool identical = true;
    unsigned cores = 0;
    StoppedBy stopped_by = StoppedBy::converged;
    bool only_draws = false;           ///< Whether drawing samples was all the work.
    std::vector<std::string> warnings; ///< Why the timings should not be trusted.

    /// Those worth a row.
    [[nodiscard]] std::span<const Phase> shown_phases() const {
        return only_draws ? phases.subspan(1, 1) : std::span<const Phase>(phases_and_sums);
    }

    /// The solve's speed-up by Amdahl's law, from the first row's serial share.
    [[nodiscard]] double predicted_speedup(double threads) const {
        const double serial = rows.front().serial_share;
        const auto time = [&](double used) {
            return serial + (1 - serial) / std::min<double>(used, cores);
        };
        return time(rows.front().threads) / time(threads);
    }

    // Each of these is 0 for a phase that did not run.

    /// Against the first row.
    [[nodiscard]] double speedup(const ScalingRow& row, double Seconds::* phase) const {
        return row.median.*phase > 0 ? rows.front().median.*phase / row.median.*phase : 0;
    }
    [[nodiscard]] double efficiency(const ScalingRow& row, double Seconds::* phase) const {
        return speedup(row, phase) * rows.front().threads / row.threads;
    }
    /// All of the solve's samples, over the time of one phase.
    [[nodiscard]] double throughput(const ScalingRow& row, double Seconds::* phase) const {
        const auto samples = static_cast<double>(solution.samples_drawn);
        return row.median.*phase > 0 ? samples / row.median.*phase : 0;
    }
    [[nodiscard]] double entry_throughput(const ScalingRow& row, double Seconds::* phase) const {
        const auto entries = static_cast<double>(solution.sample_entries);
        return row.median.*phase > 0 ? entries / row.median.*phase : 0;
    }
    [[nodiscard]] bool is_oversubscribed(const ScalingRow& row) const {
        return row.threads > cores;
    }
};

/// A data set as the catalogue lists it and as the cache has it.
struct DatasetRecord {
    std::string name;
    std::string direction;
    std::uint64_t nodes = 0;
    std::uint64_t edges = 0;
    std::string address;
    std::string path;
    bool cached = false;
};

} // namespace actimax::app
