#include "parallel/search/value_curve.hpp"

#include "parallel/search/plan_ledger.hpp"

#include <algorithm>
#include <numeric>

namespace actimax {
namespace {

/// The samples behind some of the probes, each with both of its sides, as a plan is carried out.
class ClippedSamples {
public:
    ClippedSamples(const PoolIndex& index, const std::vector<bool>& is_seeded,
                   std::size_t most_probes)
        : index_(index) {
        for (const auto& [probe, other, second, weight] :
             index.probes().samples(index.pool(), most_probes)) {
            mark_probe(probe, part_a, is_seeded);
            other.empty() ? mark_probe(second, part_b, is_seeded) : mark_side(other, is_seeded);
            samples_.push_back({weight, other.empty()});
        }
        std::ranges::sort(marks_);
    }

    /// What the pool's rows lack of the whole samples' activity, or have too much if negative.
    [[nodiscard]] double correction() const { return correction_; }

    void seed(std::uint32_t rank, double chance) {
        auto mark = std::ranges::lower_bound(marks_, std::pair(rank, Entry{0}));
        while (mark != marks_.end() && mark->first == rank) {
            const std::uint32_t number = node_of(mark->second);
            unsigned part = 0;
            for (; mark != marks_.end() && mark->first == rank && node_of(mark->second) == number;
                 ++mark) {
                part |= part_of(mark->second);
            }
            Sample& sample = samples_[number];
            correction_ -= correction_of(sample);
            sample.covered[part] = either(sample.covered[part], chance);
            correction_ += correction_of(sample);
        }
    }

private:
    struct Sample {
        double weight;
        bool is_flooded; ///< If not, the pool has counted its second side alone.
        std::array<double, 4> covered{};
    };

    static double correction_of(const Sample& sample) {
        const auto [unused, a, b, c] = sample.covered;
        const double value = sample_value(Quantity::activity, {a, b, c});
        return sample.weight * (sample.is_flooded ? value : value - either(c, b));
    }

    void mark(std::uint32_t rank, Part part, const std::vector<bool>& is_seeded) {
        if (is_seeded[rank]) {
            marks_.emplace_back(rank,
                                make_entry(static_cast<std::uint32_t>(samples_.size()), part));
        }
    }

    void mark_probe(std::size_t probe, Part part, const std::vector<bool>& is_seeded) {
        for (const Entry entry : index_.rows()[index_.rows().sample_rows() + probe]) {
            mark(node_of(entry), part, is_seeded);
        }
    }

    void mark_side(std::span<const Entry> side, const std::vector<bool>& is_seeded) {
        for (const Entry entry : side) {
            if (index_.nodes().count(node_of(entry)) != 0) {
                mark(index_.nodes().rank(node_of(entry)), part_b, is_seeded);
            }
        }
    }

    const PoolIndex& index_;
    std::vector<Sample> samples_;
    std::vector<std::pair<std::uint32_t, Entry>> marks_; ///< A node's rank, its sample and side.
    double correction_ = 0;
};

void correct_for_clips(Run& run, const PoolIndex& index, const StepList& steps,
                       std::span<double> curve) {
    const StrategyData& strategy = index.lattice().strategy();
    const auto rank_of = [&](ActionId action, std::size_t target) {
        return index.nodes().rank(strategy.target(action, target).node);
    };
    std::vector<bool> is_seeded(index.nodes().size());
    std::vector<std::optional<Listed>> listed;
    for (const ActionId action : steps) {
        if (const std::optional<Listed> found = listed.emplace_back(index.find(action))) {
            for (const std::uint32_t target : index.met_targets(*found)) {
                is_seeded[rank_of(action, target)] = true;
            }
        }
    }
    for (const Seed& seed : index.lattice().free_seeds()) {
        is_seeded[index.nodes().rank(seed.node)] = true;
    }
    ClippedSamples samples(index, is_seeded, run.tuning.probes.most_for_steps);
    for (const Seed& seed : index.lattice().free_seeds()) {
        samples.seed(index.nodes().rank(seed.node), seed.chance);
    }
    curve[0] += samples.correction();
    PlanLedger plan(run, index);
    for (std::size_t step = 0; step < steps.size(); ++step) {
        if (const std::optional<Listed> taken = listed[step]) {
            run.check();
            const double* chances = plan.chances(*taken);
            for (const std::uint32_t target : index.met_targets(*taken)) {
                samples.seed(rank_of(steps[step], target), chances[target]);
            }
            plan.record(*taken);
        }
        curve[step + 1] += samples.correction();
    }
}

} // namespace

std::vector<double> value_curve(Run& run, const PoolIndex& index, const StepList& steps,
                                std::span<const double> gains, double activity) {
    std::vector<double> curve(steps.size() + 1);
    curve[0] = index.lattice().free_seeds().empty()
                   ? 0
                   : std::max(0.0, activity - std::accumulate(gains.begin(), gains.end(), 0.0));
    std::ranges::copy(gains, curve.begin() + 1);
    std::partial_sum(curve.begin(), curve.end(), curve.begin());
    if (index.probes().size() > 0) {
        correct_for_clips(run, index, steps, curve);
    }
    return curve;
}

} // namespace actimax
