#include "parallel/measure/simulator.hpp"

#include "parallel/runtime/watched_loops.hpp"

#include <mutex>

namespace actimax {
namespace {

/// Threads are fastest with a group each. Beyond the first, the groups in flight may take this much
/// memory, and this much more for each thread; where that is too little, threads share groups.
constexpr std::uint64_t lane_bytes = std::uint64_t{16} << 20U;
constexpr std::uint64_t lane_bytes_a_thread = std::uint64_t{1} << 20U;

/// A wave's results are kept until it ends. It has at most so many groups for each lane, so that
/// little time is lost at its end, and about so many rounds.
constexpr std::uint64_t wave_groups = 128;
constexpr std::uint64_t wave_rounds = 8192;

Yardstick make_yardstick(Run& run, const Scope& scope, Objective objective) {
    WatchedLoops loops(run);
    return {scope, objective == Objective::activity, loops};
}

/// One group in flight, and the threads' scratch space.
std::uint64_t least_bytes(const Run& run, const Scope& scope, const SimulatorOptions& options) {
    return Cascades::bytes(scope.graph().node_count, options.timed) +
           run.workers.count() * lane_bytes_a_thread;
}

std::uint64_t lane_count(const Run& run, std::uint64_t bytes_each) {
    const std::uint64_t threads = run.workers.count();
    const std::uint64_t room = run.memory.limit() - std::min(run.memory.limit(), run.memory.used());
    const std::uint64_t allowed = 1 + (lane_bytes + threads * lane_bytes_a_thread) / bytes_each;
    return std::clamp<std::uint64_t>(std::min(allowed, room / 2 / bytes_each), 1, threads);
}

void add_runs(Observations& observed, const Totals& totals, std::size_t runs) {
    for (const double outcome : std::span(totals.by_run).first(runs)) {
        observed.draws.add(outcome - observed.base);
        if (observed.kept.size() < observed.most_kept) {
            observed.kept.push_back(outcome);
        }
    }
    add_rounds(observed.by_round, totals.by_round);
}

} // namespace

struct Simulator::Scratch {
    explicit Scratch(Run& run) : own(run.workers), large(run.memory) {}

    PerThread<Picks> own;
    std::mutex lock;
    Picks large;
};

class Simulator::Hands final : public Crew {
public:
    Hands(Simulator& simulator, bool alone)
        : run_(simulator.run_), scratch_(*simulator.scratch_), alone_(alone) {}

    void for_each(std::size_t pieces, const std::function<void(std::size_t)>& body) override {
        if (!alone_) {
            return WatchedLoops(run_).for_each(pieces, body);
        }
        for (std::size_t piece = 0; piece < pieces; ++piece) {
            check();
            body(piece);
        }
    }

    [[nodiscard]] bool is_alone() const override { return alone_; }
    void check() const override { run_.check(); }

    void with_picks(bool large, const std::function<void(Picks&)>& use) override {
        if (!large) {
            return use(scratch_.own.local(run_.memory));
        }
        const std::scoped_lock turn(scratch_.lock);
        check();
        use(scratch_.large);
    }

private:
    Run& run_;
    Scratch& scratch_;
    bool alone_;
};

Simulator::Simulator(Run& run, const Scope& scope, const SimulatorOptions& options)
    : run_(run), stream_(options.stream), yardstick_(make_yardstick(run, scope, options.objective)),
      out_arcs_(run, scope.graph(), options.model, least_bytes(run, scope, options)),
      scratch_(std::make_unique<Scratch>(run)) {
    const std::uint64_t lanes =
        lane_count(run, Cascades::bytes(scope.graph().node_count, options.timed));
    while (lanes_.size() < lanes) {
        lanes_.emplace_back(scope, out_arcs_.live(), run.memory, options.timed);
    }
}

Simulator::~Simulator() = default;

void Simulator::extend(Simulated& so_far, std::span<const Seed> seeds, std::uint64_t runs) {
    while (so_far.runs() < runs) {
        const std::uint64_t first = so_far.runs();
        const std::uint64_t rounds = so_far.spread.by_round.size() + 1;
        const std::uint64_t each =
            first == 0 ? 2 : std::clamp<std::uint64_t>(wave_rounds / rounds, 1, wave_groups);
        const std::uint64_t count = std::min(runs - first, lanes_.size() * each * group_size);
        const auto size_of = [&](std::size_t group) {
            return std::min<std::size_t>(group_size, count - group * group_size);
        };
        std::vector<Measured> groups(piece_count(count, group_size));
        const std::size_t lanes = std::min(lanes_.size(), groups.size());
        Hands hands(*this, lanes == run_.workers.count());
        const auto play = [&](std::size_t group, std::size_t lane) {
            std::array<Luck, group_size> lucks;
            for (std::size_t run = 0; run < group_size; ++run) {
                lucks[run] = Luck(stream_, so_far.first + first + group * group_size + run);
            }
            Group& reached = lanes_[lane].run(hands, seeds, {lucks.data(), size_of(group)});
            groups[group] = yardstick_.measure(hands, reached, so_far.tallies);
        };
        if (hands.is_alone()) {
            // Each thread has a lane, and starts no loop in which it could take up another group.
            run_.workers.for_each(groups.size(),
                                  [&](std::size_t group) { play(group, Workers::slot()); });
        } else {
            std::atomic<std::size_t> next = lanes;
            run_.workers.for_each(lanes, [&](std::size_t lane) {
                for (std::size_t group = lane; group < groups.size(); group = next++) {
                    play(group, lane);
                }
            });
        }
        for (std::size_t group = 0; group < groups.size(); ++group) {
            add_runs(so_far.value, groups[group].value, size_of(group));
            add_runs(so_far.spread, groups[group].spread, size_of(group));
            so_far.work += groups[group].work;
        }
    }
}

OutcomeRange Simulator::range(std::span<const Seed> seeds) {
    Hands hands(*this, run_.workers.count() == 1);
    Measured found;
    run_.workers.for_each(1, [&](std::size_t) {
        found = yardstick_.measure(hands, lanes_[0].run_extremes(hands, seeds), {});
    });
    const Outcome least{found.value.by_run[0], found.spread.by_run[0]};
    const Outcome most{found.value.by_run[1], found.spread.by_run[1]};
    // Sums of the same unequal worths may differ in their last bits.
    const bool alike = least.spread == most.spread || least.value > most.value;
    return {{alike ? most.value : least.value, least.spread}, most};
}

} // namespace actimax
