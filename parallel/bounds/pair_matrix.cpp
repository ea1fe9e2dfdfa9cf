#include "parallel/bounds/pair_matrix.hpp"

#include <algorithm>
#include <bit>

namespace actimax {
namespace {

/// The hits by which a prefetch is ahead.
constexpr std::size_t lead = 8;

template <typename T> using ByPart = std::array<T, 4>;

/// Sums for many keys, of which few are used at a time.
class SparseSums {
public:
    SparseSums(MemoryBudget& budget, std::size_t keys)
        : sums_(budget, keys), used_(budget, keys + 1) {}

    [[nodiscard]] std::size_t size() const { return size_; }

    /// Which adds are to new keys cannot be predicted, so there is no branch.
    template <typename Items, typename Key, typename Amount>
    void add(const Items& items, Key key_of, Amount amount_of) {
        std::uint64_t* sums = sums_.data();
        std::uint32_t* used = used_.data();
        std::size_t size = size_;
        for (const auto& item : items) {
            const std::uint32_t key = key_of(item);
            const std::uint64_t amount = amount_of(item);
            used[size] = key;
            size += static_cast<std::size_t>(sums[key] == 0) & static_cast<std::size_t>(amount > 0);
            sums[key] += amount;
        }
        size_ = size;
    }

    /// Calls `take(key, sum)` for each positive sum, and forgets it.
    template <typename Take> void drain(Take take) {
        for (const std::uint32_t key : used_.slice(0, std::exchange(size_, 0))) {
            take(key, std::exchange(sums_[key], 0));
        }
    }

private:
    Array<std::uint64_t> sums_;
    Array<std::uint32_t> used_;
    std::size_t size_ = 0;
};

/// One thread's scratch space for the terms of actions.
class TermFinder {
public:
    TermFinder(Run& run, const PoolIndex& index, const Doses& doses, Arena& arena)
        : index_(index), doses_(doses), cursor_(arena), met_(run.memory, index.nodes().size()),
          partners_(run.memory, is_one_to_one() ? 0 : index.size()) {}

    PairMatrix::Terms find(Listed listed, const PairedRows& paired) {
        constexpr double unit = Doses::weight_unit;
        const std::uint64_t common = meet_other_sides(listed, paired);
        double beside_free = 0;
        double square = 0;
        if (!is_one_to_one()) {
            met_.drain([&](std::uint32_t rank, std::uint64_t met) {
                beside_free += static_cast<double>(met) * index_.free_chance(rank);
                partners_.add(
                    index_.reaches(rank), [](Reach reach) { return reach.action; },
                    [&](Reach reach) { return met * doses_.weight(reach.action, reach.target); });
            });
        }
        SparseSums& sums = is_one_to_one() ? met_ : partners_;
        const std::size_t most = sums.size();
        std::uint32_t* partners = cursor_.take(2 * most);
        std::size_t count = 0;
        sums.drain([&](Listed partner, std::uint64_t sum) {
            const double weight = static_cast<double>(sum) / (is_one_to_one() ? unit : unit * unit);
            if (is_one_to_one()) {
                beside_free += static_cast<double>(sum) * index_.free_chance(partner);
            }
            if (partner == listed) {
                // The action has met itself from both sides.
                square = weight / 2;
            } else if (index_.lattice().capacity(index_.action(partner)) > 0) {
                partners[count] = partner;
                partners[most + count++] = std::bit_cast<std::uint32_t>(static_cast<float>(weight));
            }
        });
        return {(static_cast<double>(common) + beside_free) / unit,
                square,
                {partners, count},
                partners + most};
    }

private:
    /// A node's rank is then its action's place in the list, and its weight is 1.
    [[nodiscard]] bool is_one_to_one() const {
        return index_.lattice().strategy().curve_of_all.has_value();
    }

    /// Gives each node the action's weight on the other side of its rows. Returns that in C.
    std::uint64_t meet_other_sides(Listed listed, const PairedRows& paired) {
        const std::span<const Hit> hits = index_.sample_hits(listed);
        const bool has_one_target = index_.target_count(listed) == 1;
        std::uint64_t common = 0;
        for (std::size_t next = 0; next < hits.size();) {
            const RowId row = hits[next].row;
            if (next + 2 * lead < hits.size()) {
                __builtin_prefetch(&paired[hits[next + 2 * lead].row]);
                index_.rows().prefetch_offset(hits[next + 2 * lead].row);
                index_.rows().prefetch_entries(hits[next + lead].row);
            }
            ByPart<std::uint64_t> own{};
            for (; next < hits.size() && hits[next].row == row; ++next) {
                const Entry target = hits[next].target;
                own[part_of(target)] +=
                    has_one_target ? Doses::weight_unit : doses_.weight(listed, node_of(target));
            }
            if (paired[row] == 0) {
                continue;
            }
            common += own[part_c];
            if (own[part_a] + own[part_b] > 0) {
                const ByPart<std::uint64_t> across{0, own[part_b], own[part_a], 0};
                met_.add(
                    index_.rows()[row], [](Entry entry) { return node_of(entry); },
                    [&](Entry entry) { return across[part_of(entry)]; });
            }
        }
        return common;
    }

    const PoolIndex& index_;
    const Doses& doses_;
    Arena::Cursor cursor_;
    SparseSums met_; ///< By rank.
    SparseSums partners_;
};

double constant_of(Run& run, const PoolIndex& index, const PairedRows& paired) {
    if (index.lattice().free_seeds().empty()) {
        return 0;
    }
    return sum_in_pieces<double>(run, paired.size(), [&](Range range) {
        run.check();
        double constant = 0;
        for (std::size_t row = range.first; row < range.last; ++row) {
            ByPart<double> free{};
            for (const Entry entry : index.rows()[row]) {
                free[part_of(entry)] += index.free_chance(node_of(entry));
            }
            constant += paired[row] != 0 ? free[part_c] + free[part_a] * free[part_b] : 0;
        }
        return constant;
    });
}

} // namespace

PairMatrix::PairMatrix(Run& run, const PoolIndex& index, const Doses& doses,
                       const PairedRows& paired)
    : arena_(run.memory), terms_(run.memory, index.size()),
      constant_(constant_of(run, index, paired)) {
    PerThread<TermFinder> finders(run.workers);
    const std::size_t grain = 1 + 16 * hit_grain * index.size() / (index.hit_count() + 1);
    run.workers.for_ranges(index.size(), grain, [&](Range range) {
        TermFinder& finder = finders.local(run, index, doses, arena_);
        for (auto listed = static_cast<Listed>(range.first); listed < range.last; ++listed) {
            run.check();
            terms_[listed] = finder.find(listed, paired);
        }
    });
    for (const Terms& terms : terms_) {
        entry_count_ += terms.partners.size();
    }
}

} // namespace actimax
