#include "parallel/search/landscape.hpp"

#include "parallel/search/sweep.hpp"

#include <algorithm>
#include <numeric>

namespace actimax {
namespace {

/// A node is taken out of a row's product by division.
constexpr double least_no_seed = 0x1p-30;

/// The rows by which a prefetch is ahead.
constexpr std::size_t rows_ahead = 8;

using ByPart = std::array<double, 4>;

/// A row has no value with the chance c (a + b - a b), where a, b and c are its parts' chances of
/// having no seed. These are the terms of that which have a part's chance as a factor.
ByPart terms_of(const ByPart& none) {
    const auto [unused, a, b, c] = none;
    return {0, c * a * (1 - b), c * b * (1 - a), c * (a + b - a * b)};
}

} // namespace

Landscape::Landscape(Run& run, const PoolIndex& index)
    : run_(run), index_(index), rows_(run, index), lease_(run.memory, point_bytes()),
      ranks_(run.memory, index.first_target(index.size())), shares_(run.memory, ranks_.size()),
      leads_(run.memory, index.size()), nodes_(run.memory, index.nodes().size()),
      amounts_(run.memory,
               index.lattice().strategy().custom ? index.lattice().strategy().action_count() : 0),
      at_{Holding(index.size()), std::vector<double>(nodes_.size()),
          std::vector<double>(nodes_.size()), std::vector<float>(ranks_.size())} {
    const Lattice& lattice = index.lattice();
    for (Listed listed = 0; listed < index.size(); ++listed) {
        run.check();
        const std::span shares(shares_.data() + index.first_target(listed),
                               index.target_count(listed));
        for (std::size_t target = 0; target < shares.size(); ++target) {
            const NodeId node = lattice.strategy().target(index.action(listed), target).node;
            nodes_[ranks_[index.first_target(listed) + target] = index.nodes().rank(node)] = node;
            shares[target] = static_cast<float>(lattice.first_chance(index.action(listed), target));
        }
        leads_[listed] =
            static_cast<std::uint32_t>(std::ranges::max_element(shares) - shares.begin());
        const float most = shares.empty() ? 0 : shares[leads_[listed]];
        for (float& share : shares) {
            share = most > 0 ? share / most : 0;
        }
        set_steps(listed, 0);
    }
    changed_.clear();
    for (std::uint32_t rank = 0; rank < nodes_.size(); ++rank) {
        at_.no_seeds[rank] = std::max(1 - index.free_chance(rank), least_no_seed);
    }
    sweep();
}

std::uint64_t Landscape::point_bytes() const {
    return index_.size() * sizeof(Steps) + 2 * sizeof(double) * index_.nodes().size() +
           index_.first_target(index_.size()) * sizeof(float);
}

void Landscape::return_to(const Point& point) {
    for (Listed listed = 0; !amounts_.empty() && listed < index_.size(); ++listed) {
        amounts_[index_.action(listed)] =
            index_.lattice().amount(index_.action(listed), point.holding[listed]);
    }
    at_ = point;
}

void Landscape::set_steps(Listed listed, Steps steps) {
    const Lattice& lattice = index_.lattice();
    const ActionId action = index_.action(listed);
    at_.holding[listed] = steps;
    if (!amounts_.empty()) {
        amounts_[action] = lattice.amount(action, steps);
    }
    for (std::size_t target = 0; target < index_.target_count(listed); ++target) {
        const std::size_t number = index_.first_target(listed) + target;
        at_.missed[number] = static_cast<float>(
            std::max(1 - lattice.solo_chance(action, target, steps), least_no_seed));
        changed_.push_back(ranks_[number]);
    }
}

double Landscape::no_seed(std::uint32_t rank) const {
    double chance = 1;
    if (amounts_.empty()) {
        // The given plan's actions are all listed, and their chances count what they were given.
        for (const auto [listed, target] : index_.reaches(rank)) {
            chance *= at_.missed[index_.first_target(listed) + target];
        }
    } else {
        chance -= index_.lattice().strategy().call_custom(nodes_[rank], amounts_);
    }
    return std::max(chance, least_no_seed);
}

void Landscape::settle() {
    std::ranges::sort(changed_);
    changed_.erase(std::ranges::unique(changed_).begin(), changed_.end());
    std::uint64_t rows = 0;
    for (const std::uint32_t rank : changed_) {
        rows += rows_.of(rank).size();
    }
    // A sweep reads each row once and in order, and on all threads.
    const bool sweeps = 2 * rows > rows_.all().size() && worth_sharing(run_, rows);
    for (const std::uint32_t rank : changed_) {
        if (sweeps) {
            at_.no_seeds[rank] = no_seed(rank);
        } else {
            move_node(rank, no_seed(rank));
        }
    }
    work_ += changed_.size();
    changed_.clear();
    if (sweeps) {
        sweep();
    }
}

// The activity is linear in each node's h, and so is every other node's pull.
void Landscape::move_node(std::uint32_t rank, double no_seed) {
    double* const no_seeds = at_.no_seeds.data();
    double* const pulls = at_.pulls.data();
    const double change = no_seed - std::exchange(no_seeds[rank], 1);
    const double own_pull = pulls[rank];
    at_.value -= change * own_pull;
    const std::span<const DistinctRows::Row> rows = rows_.of(rank);
    for (std::size_t at = 0; at < rows.size(); ++at) {
        if (at + 2 * rows_ahead < rows.size()) {
            index_.rows().prefetch_offset(rows[at + 2 * rows_ahead].row);
            index_.rows().prefetch_entries(rows[at + rows_ahead].row);
        }
        const auto [row, weight] = rows[at];
        const std::span<const Entry> entries = index_.rows()[row];
        ByPart none{1, 1, 1, 1};
        Part own = 0;
        for (const Entry entry : entries) {
            none[part_of(entry)] *= no_seeds[node_of(entry)];
            own = node_of(entry) == rank ? part_of(entry) : own;
        }
        ByPart shared = terms_of(none);
        if (own != part_c) {
            shared[part_c] = shared[own];
            shared[part_c - own] = -none[part_a] * none[part_b] * none[part_c];
        }
        const double scale = change * weight;
        for (const Entry entry : entries) {
            pulls[node_of(entry)] += scale * shared[part_of(entry)] / no_seeds[node_of(entry)];
        }
        work_ += entries.size();
    }
    no_seeds[rank] = no_seed;
    pulls[rank] = own_pull;
}

void Landscape::sweep() {
    const std::span<const DistinctRows::Row> rows = rows_.all();
    const std::size_t grain = 1 + sweep_grain * rows.size() / (rows_.entry_count() + 1);
    Array<std::uint64_t> pulls(run_.memory, nodes_.size());
    std::vector<double> values(piece_count(rows.size(), grain));
    const double* no_seeds = at_.no_seeds.data();
    tally(run_, pulls, rows.size(), grain, rows_.entry_count(), [&](Range range, auto add) {
        double value = 0;
        for (const auto [row, weight] : rows.subspan(range.first, range.last - range.first)) {
            ByPart none{1, 1, 1, 1};
            for (const Entry entry : index_.rows()[row]) {
                none[part_of(entry)] *= no_seeds[node_of(entry)];
            }
            const ByPart terms = terms_of(none);
            value += weight * (1 - terms[part_c]);
            for (const Entry entry : index_.rows()[row]) {
                const double pull = weight * terms[part_of(entry)] / no_seeds[node_of(entry)];
                add(node_of(entry),
                    static_cast<std::uint64_t>(static_cast<std::int64_t>(pull * pull_unit)));
            }
        }
        values[range.piece] = value;
    });
    std::ranges::transform(pulls, at_.pulls.begin(), [](std::uint64_t pull) {
        return static_cast<double>(pull) / pull_unit;
    });
    at_.value = std::accumulate(values.begin(), values.end(), 0.0);
    work_ += rows_.entry_count();
}

double Landscape::slope(Listed listed) const {
    double slope = 0;
    for (std::size_t number = index_.first_target(listed); number < index_.first_target(listed + 1);
         ++number) {
        const std::uint32_t rank = ranks_[number];
        const double by_others = std::min(at_.no_seeds[rank] / at_.missed[number], 1.0);
        slope += shares_[number] * by_others * at_.pulls[rank];
    }
    return slope;
}

double Landscape::step_size(Listed listed, Steps steps) const {
    const auto chance = [&](Steps count) {
        return index_.lattice().solo_chance(index_.action(listed), leads_[listed], count);
    };
    return index_.target_count(listed) > 0 ? chance(steps + 1) - chance(steps) : 0;
}

} // namespace actimax
