#include "parallel/search/losses.hpp"

#include "core/math/estimators.hpp"
#include "core/sampling/node_subset.hpp"
#include "parallel/runtime/tally.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace actimax {
namespace {

/// Sums are kept in so many parts of a sample, so that their order does not matter. The largest
/// pool then fits 63 bits.
constexpr double loss_unit = 0x1p30;

/// The chances that a sample's parts hold no seed. Sure seeds are counted apart, so that any node
/// can be taken out again.
class Misses {
public:
    void add(Part part, double chance) {
        products_[part] *= chance < 1 ? 1 - chance : 1;
        sure_[part] += chance < 1 ? 0 : 1;
    }

    void take_out(Part part, double chance) {
        products_[part] /= chance < 1 ? 1 - chance : 1;
        sure_[part] -= chance < 1 ? 0 : 1;
    }

    [[nodiscard]] double value() const {
        const auto covered = [&](Part part) { return sure_[part] > 0 ? 1 : 1 - products_[part]; };
        return sample_value(Quantity::activity,
                            {covered(part_a), covered(part_b), covered(part_c)});
    }

private:
    std::array<double, 4> products_{1, 1, 1, 1};
    std::array<std::uint32_t, 4> sure_{};
};

/// A plan's possible seeds by their ranks, each with its fallbacks.
struct Stakes {
    Stakes(Run& run, const Lattice& lattice, std::span<const Spending> plan)
        : seeds(lattice.seeds(plan)),
          nodes(run.memory, lattice.strategy().graph.node_count(), ids()) {
        const std::vector<Spending> whole = lattice.whole(plan);
        actions = whole.size();
        is_one_node_each = lattice.strategy().one_target_each;
        fallbacks = lattice.fallbacks(whole);
        std::erase_if(fallbacks, [&](Fallback each) { return nodes.count(each.node) == 0; });
        firsts.resize(seeds.size() + 1);
        for (const Fallback& fallback : fallbacks) {
            ++firsts[nodes.rank(fallback.node) + 1];
        }
        std::partial_sum(firsts.begin(), firsts.end(), firsts.begin());
    }

    [[nodiscard]] std::vector<NodeId> ids() const {
        std::vector<NodeId> all(seeds.size());
        std::ranges::transform(seeds, all.begin(), &Seed::node);
        return all;
    }

    std::vector<Seed> seeds;
    NodeSubset nodes;
    std::size_t actions = 0;
    bool is_one_node_each = false; ///< Then no row has an action twice.
    std::vector<Fallback> fallbacks;
    std::vector<std::size_t> firsts;
};

/// At their peak, while the fallbacks are sorted.
std::uint64_t bytes_of_stakes(const Lattice& lattice, std::span<const Spending> plan) {
    constexpr std::uint64_t target_bytes = 128;
    std::uint64_t targets = 0;
    for (const std::span<const Spending> some : {lattice.given(), plan}) {
        for (const Spending& spent : some) {
            targets += lattice.strategy().target_count(spent.action);
        }
    }
    return target_bytes * targets;
}

/// One thread's scratch space. It adds each action's loss under its place, and the value after the
/// last place.
class LossCounter {
public:
    explicit LossCounter(const Stakes& stakes) : stakes_(stakes) {}

    /// Notes a row's seeds in their own parts or, for one side of a sample, in `side`.
    void gather(std::span<const Entry> row, Part side = 0) {
        for (const Entry entry : row) {
            if (stakes_.nodes.count(node_of(entry)) != 0) [[unlikely]] {
                met_.push_back(make_entry(stakes_.nodes.rank(node_of(entry)),
                                          side != 0 ? side : part_of(entry)));
            }
        }
    }

    /// After both sides: a node that is in each is in their common part.
    void join_sides() {
        std::ranges::sort(met_);
        for (std::size_t place = 1; place < met_.size(); ++place) {
            if (node_of(met_[place]) == node_of(met_[place - 1])) {
                met_[place] = met_[place - 1] |= part_c;
            }
        }
        met_.erase(std::ranges::unique(met_).begin(), met_.end());
    }

    /// Counts what was gathered as so many samples, and starts afresh.
    template <typename Add> void count(double weight, Add& add) {
        if (met_.empty()) {
            return;
        }
        Misses all;
        changes_.clear();
        for (const Entry entry : met_) {
            const std::uint32_t rank = node_of(entry);
            all.add(part_of(entry), stakes_.seeds[rank].chance);
            for (std::size_t at = stakes_.firsts[rank]; at < stakes_.firsts[rank + 1]; ++at) {
                changes_.push_back(
                    {stakes_.fallbacks[at].place, entry, stakes_.fallbacks[at].chance});
            }
        }
        met_.clear();
        const double value = all.value();
        if (value == 0) {
            return;
        }
        const auto parts = [&](double worth) {
            return static_cast<std::uint64_t>(std::llrint(loss_unit * weight * worth));
        };
        add(stakes_.actions, parts(value));
        if (!stakes_.is_one_node_each) {
            std::ranges::sort(changes_, {}, [](const Change& change) {
                return std::pair(change.place, change.entry);
            });
        }
        for (auto next = changes_.begin(); next != changes_.end();) {
            const std::uint32_t place = next->place;
            Misses without = all;
            for (; next != changes_.end() && next->place == place; ++next) {
                without.take_out(part_of(next->entry), stakes_.seeds[node_of(next->entry)].chance);
                without.add(part_of(next->entry), next->chance);
            }
            add(place, parts(value - without.value()));
        }
    }

private:
    struct Change {
        std::uint32_t place;
        Entry entry;
        double chance;
    };

    const Stakes& stakes_;
    std::vector<Entry> met_; ///< With ranks in place of nodes.
    std::vector<Change> changes_;
};

} // namespace

std::vector<double> losses_of(Run& run, const Lattice& lattice, std::span<const Spending> plan,
                              const Pool& pool, const Probes& probes) {
    const PhaseTimer timer(run.seconds.evaluate);
    const Lease lease(run.memory, bytes_of_stakes(lattice, plan));
    const Stakes stakes(run, lattice, plan);
    Array<std::uint64_t> sums(run.memory, stakes.actions + 1);
    const std::span<const Batch> batches = pool.batches();
    tally(run, sums, batches.size(), batch_grain, pool.entry_count(), [&](Range range, auto add) {
        LossCounter counter(stakes);
        for (const Batch& batch : batches.subspan(range.first, range.last - range.first)) {
            for (std::size_t row = 0; row < batch.size; ++row) {
                counter.gather(batch[row]);
                counter.count(1, add);
            }
        }
    });

    constexpr std::size_t probe_grain = 16;
    const std::vector<Probes::Sample> probed =
        probes.samples(pool, run.tuning.probes.most_for_steps);
    tally(run, sums, probed.size(), probe_grain, probes.entry_count(), [&](Range range, auto add) {
        LossCounter counter(stakes);
        for (const Probes::Sample& sample :
             std::span(probed).subspan(range.first, range.last - range.first)) {
            counter.gather(probes.row(sample.probe), part_a);
            counter.gather(sample.other.empty() ? probes.row(sample.second) : sample.other, part_b);
            counter.join_sides();
            counter.count(sample.weight, add);
            counter.gather(sample.other); // As the pool has counted it.
            counter.count(-sample.weight, add);
        }
    });

    const auto sum = [&](std::size_t key) {
        return static_cast<double>(static_cast<std::int64_t>(sums[key]));
    };
    std::vector<double> losses(stakes.actions);
    for (std::size_t place = 0; place < losses.size() && sum(stakes.actions) > 0; ++place) {
        losses[place] = std::clamp(sum(place) / sum(stakes.actions), 0.0, 1.0);
    }
    return losses;
}

} // namespace actimax
