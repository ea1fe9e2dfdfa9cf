#include "commands/commands.hpp"
#include "commands/inputs.hpp"
#include "output/json.hpp"
#include "output/numbers.hpp"
#include "output/summaries.hpp"
#include "report/reports.hpp"
#include "session/contention.hpp"

#include <actimax/error.hpp>
#include <actimax/study.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <map>
#include <set>
#include <system_error>
#include <thread>

namespace actimax::app {
namespace {

struct Trial {
    Seconds seconds;
    double serial_share = 0;
    double lost_share = 0;
};

// Judgements. An idle machine takes a few hundredths of the time, and a tenth already shows in a
// speed-up's first decimal. Repeats on it differ by up to a tenth.
constexpr double bearable_loss = 0.1;
constexpr double bearable_spread = 0.25;

/// A hash of the blocks that are written, so that no solve has to make room for an earlier answer.
struct Digest : std::streambuf {
    std::streamsize xsputn(const char* bytes, std::streamsize count) override {
        value = std::rotl(value, 1) ^ std::hash<std::string_view>()({bytes, bytes + count});
        return count;
    }

    std::size_t value = 0;
};

std::vector<unsigned> doubling_up_to(unsigned cores) {
    std::vector<unsigned> counts;
    for (unsigned threads = 1; threads < cores; threads *= 2) {
        counts.push_back(threads);
    }
    counts.push_back(cores);
    return counts;
}

/// The least, the median and the most of a measure.
template <typename Measure>
std::array<double, 3> spread_of(const std::vector<Trial>& trials, Measure measure) {
    std::vector<double> values(trials.size());
    std::ranges::transform(trials, values.begin(), measure);
    std::ranges::sort(values);
    return {values.front(), (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2,
            values.back()};
}

ScalingRow summarise(unsigned threads, const std::vector<Trial>& trials) {
    ScalingRow row{.threads = threads,
                   .repeats = trials.size(),
                   .serial_share = spread_of(trials, &Trial::serial_share)[1],
                   .lost_share = spread_of(trials, &Trial::lost_share)[1]};
    for (const Phase& phase : phases_and_sums) {
        const auto [least, median, most] =
            spread_of(trials, [&](const Trial& trial) { return trial.seconds.*phase.seconds; });
        row.fastest.*phase.seconds = least;
        row.median.*phase.seconds = median;
        row.slowest.*phase.seconds = most;
    }
    return row;
}

void add_warnings(Scaling& scaling, const ScalingRow& row) {
    const std::string threads = counted(row.threads, "thread");
    if (row.lost_share > bearable_loss) {
        scaling.warnings.push_back(fmt::format(
            "on {}, other work took the cores for {} of the time; repeat this on an idle machine",
            threads, percent(row.lost_share)));
    }
    if (row.slowest.solve - row.fastest.solve > bearable_spread * row.median.solve) {
        scaling.warnings.push_back(fmt::format(
            "on {}, the repeats disagree, from {} to {}; use an idle machine, or more work",
            threads, duration(row.fastest.solve), duration(row.slowest.solve)));
    }
}

double share_of(double part, double whole) {
    return part < whole ? part / whole : 1;
}

/// Does the same work again and again: it loads and solves a problem, or only draws samples.
class Sweep {
public:
    explicit Sweep(Session& session)
        : session_(session), problem_source_(session), source_(GraphSource::find(session)) {}

    /// Each round tries every count, so that a drift in the machine's speed falls on all alike.
    Scaling run() {
        const Arguments& arguments = session_.arguments;
        scaling_.cores = usable_threads();
        scaling_.only_draws = arguments.draw.has_value();
        std::set<unsigned> counts;
        for (const unsigned wanted : arguments.thread_counts.empty()
                                         ? doubling_up_to(scaling_.cores)
                                         : arguments.thread_counts) {
            counts.insert(std::min(wanted, session_.threads()));
        }
        try {
            for (unsigned round = 1; round <= arguments.repeats; ++round) {
                for (const unsigned threads : counts) {
                    session_.console.set_task(fmt::format("round {} of {}, {}", round,
                                                          arguments.repeats,
                                                          counted(threads, "thread")));
                    measure(threads);
                }
            }
        } catch (const LimitError& error) {
            if (trials_.empty()) {
                throw;
            }
            scaling_.stopped_by = limit_reached();
            session_.console.notice("the later runs are missing: " + error.message());
        }
        for (const auto& [threads, trials] : trials_) {
            scaling_.rows.push_back(summarise(threads, trials));
            add_warnings(scaling_, scaling_.rows.back());
        }
        session_.console.notices(messages_of(scaling_.warnings));
        return scaling_;
    }

    [[nodiscard]] const Graph& graph() const { return strategy_->graph(); }

private:
    [[nodiscard]] Control control(unsigned threads) const {
        Control control = session_.control();
        control.threads = threads;
        return control;
    }

    /// Times one more reading of the graph, while the solves keep the first. That is left out for
    /// a pipe, and under --max-memory, which the second copy would overstep.
    double load(unsigned threads) {
        const bool timed =
            !scaling_.only_draws && source_.can_reload() && session_.arguments.max_memory == 0;
        if (strategy_ && !timed) {
            return 0;
        }
        const double start = session_.seconds();
        const Graph graph = source_.load(session_, control(threads));
        const double seconds = session_.seconds() - start;
        if (!strategy_) {
            strategy_ = problem_source_.load(graph);
            read_included(session_, *strategy_);
        }
        scaling_.identical &= graph.info().fingerprint == this->graph().info().fingerprint;
        return timed ? seconds : 0;
    }

    /// A solver that knows its deadline takes smaller steps to meet it, and that is other work. So
    /// the time limit comes as a cancellation.
    Solution solve_whole(unsigned threads) {
        Control unhurried = control(threads);
        std::atomic<bool> stop{false};
        std::jthread watch;
        try {
            if (unhurried.time_limit > 0) {
                watch = std::jthread([&](const std::stop_token& done) {
                    while (!done.stop_requested()) {
                        stop = session_.stop_reason().has_value();
                        std::this_thread::sleep_for(std::chrono::milliseconds(10));
                    }
                });
                unhurried.time_limit = 0;
                unhurried.cancel = &stop;
            }
        } catch (const std::system_error&) { // NOLINT(bugprone-empty-catch): the deadline stays.
        }
        try {
            Solution solution = solve(*strategy_, session_.arguments.solve, unhurried);
            if (early_end(solution.stopped_by).empty()) {
                return solution;
            }
        } catch (const LimitError&) {
            if (!session_.stop_reason()) {
                throw;
            }
        }
        throw LimitError(fmt::format("a solve was {}, and only whole ones can be compared; give it "
                                     "more room, or less work with ",
                                     early_end(limit_reached())) +
                         mention("samples"));
    }

    [[nodiscard]] StoppedBy limit_reached() const {
        return session_.stop_reason().value_or(StoppedBy::memory);
    }

    void measure(unsigned threads) {
        Trial trial{{.load = load(threads)}};
        const std::size_t answer =
            scaling_.only_draws ? time_drawing(threads, trial) : time_solve(threads, trial);
        if (trials_.empty()) {
            first_answer_ = answer;
        }
        scaling_.identical &= answer == first_answer_;
        trial.seconds.total = trial.seconds.load + trial.seconds.solve;
        trials_[threads].push_back(trial);
    }

    /// These two return a digest of the answer.
    std::size_t time_solve(unsigned threads, Trial& trial) {
        const ContentionWatch watch;
        const Solution solution = solve_whole(threads);
        trial.serial_share = share_of(solution.seconds.serial, watch.processor_seconds());
        trial.lost_share = watch.lost_share(threads > scaling_.cores);
        trial.seconds.add(solution.seconds);
        session_.console.notices(messages_of(solution.notices, solution.notice_options));
        scaling_.solution = {.step = solution.step,
                             .delta = solution.delta,
                             .samples_drawn = solution.samples_drawn,
                             .sample_entries = solution.sample_entries};
        return digest_of(solution);
    }

    std::size_t time_drawing(unsigned threads, Trial& trial) {
        const Arguments& arguments = session_.arguments;
        const ContentionWatch watch;
        const SamplingTime time =
            time_sampling(graph(), *arguments.draw, arguments.solve, control(threads));
        trial.serial_share = share_of(time.serial_seconds, time.processor_seconds);
        trial.lost_share = watch.lost_share(threads > scaling_.cores);
        trial.seconds.add({.sample = time.seconds, .total = time.seconds});
        scaling_.solution = {.samples_drawn = *arguments.draw, .sample_entries = time.entries};
        return time.entries;
    }

    [[nodiscard]] std::size_t digest_of(const Solution& solution) const {
        Digest digest;
        std::ostream out(&digest);
        write_solve_json(out, session_.arguments, graph(), solution, {}, [] { return Run{}; });
        return digest.value;
    }

    Session& session_;
    ProblemSource problem_source_;
    GraphSource source_;
    std::optional<Strategy> strategy_;
    std::map<unsigned, std::vector<Trial>> trials_;
    std::size_t first_answer_ = 0;
    Scaling scaling_;
};

std::string scaling_csv(const Scaling& scaling) {
    Table table{{"threads", "oversubscribed", "phase", "seconds", "fastest", "slowest",
                 "samples_per_second", "speedup", "efficiency", "serial_share",
                 "entries_per_second", "amdahl_speedup", "lost_share"}};
    for (const ScalingRow& row : scaling.rows) {
        for (const auto& [name, phase] : scaling.shown_phases()) {
            const bool is_whole = scaling.only_draws || phase == &Seconds::solve;
            const auto if_whole = [&](double number) { return is_whole ? exact(number) : ""; };
            if (row.median.*phase > 0) {
                table.rows.push_back(
                    {std::to_string(row.threads), scaling.is_oversubscribed(row) ? "true" : "false",
                     name, exact(row.median.*phase), exact(row.fastest.*phase),
                     exact(row.slowest.*phase), exact(scaling.throughput(row, phase)),
                     exact(scaling.speedup(row, phase)), exact(scaling.efficiency(row, phase)),
                     if_whole(row.serial_share), exact(scaling.entry_throughput(row, phase)),
                     if_whole(scaling.predicted_speedup(row.threads)), if_whole(row.lost_share)});
            }
        }
    }
    return table.csv();
}

std::string scaling_text(const Arguments& arguments, const Graph& graph, const Scaling& scaling) {
    const ScalingRow& first = scaling.rows.front();
    const std::string samples = counted(scaling.solution.samples_drawn, "sample");
    const std::string work =
        scaling.only_draws
            ? fmt::format("{} with {} entries", samples, grouped(scaling.solution.sample_entries))
            : fmt::format("a budget of {}, {}", arguments.solve.budget, samples);
    return heading_text(arguments, graph) +
           field("Work", fmt::format("{}; medians of {}, on {}", work,
                                     counted(scaling.rows.back().repeats, "run"),
                                     counted(scaling.cores, "core"))) +
           (scaling.only_draws ? "" : "\n" + phase_table(scaling).text()) + "\n" +
           scaling_table(scaling).text() + "\n" +
           field("Serial", fmt::format("{} of the {}'s processor time, measured on {}",
                                       percent(first.serial_share, 1), work_of(scaling),
                                       counted(first.threads, "thread"))) +
           field("Answers", scaling.identical ? "identical in every run" : "DIFFERENT") +
           (scaling.warnings.empty() ? "" : field("Timings", "NOT RELIABLE; see the notes"));
}

} // namespace

void run_scale(Session& session) {
    const Arguments& arguments = session.arguments;
    session.expect_output(Format::csv);
    Sweep sweep(session);
    const Scaling scaling = sweep.run();
    session.publish({scaling_text(arguments, sweep.graph(), scaling),
                     scale_json(arguments, sweep.graph(), scaling), scaling_csv(scaling),
                     [&] { return scale_report(arguments, sweep.graph(), scaling); }});
    if (!scaling.identical) {
        throw std::runtime_error("the runs gave different answers; unless the graph's file changed "
                                 "meanwhile, that is a fault in actimax");
    }
}

} // namespace actimax::app
