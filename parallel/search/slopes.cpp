#include "parallel/search/slopes.hpp"

#include "parallel/samples/row_block.hpp"
#include "parallel/search/sweep.hpp"

#include <numeric>

namespace actimax {
namespace {

/// A node is taken out of a row's product by division.
constexpr double least_no_seed = 0x1p-30;

} // namespace

Slopes::Slopes(Run& run, const PoolIndex& index)
    : run_(run), index_(index), no_seeds_(run.memory, index.nodes().size()),
      pulls_(run.memory, index.nodes().size()), action_slopes_(run.memory, index.size()) {}

double Slopes::no_seed(Listed listed, Steps steps) const {
    double chance = 0;
    if (steps > 0) {
        index_.lattice().further_chances(index_.action(listed), 0, steps, {},
                                         index_.met_targets(listed), &chance);
    }
    return std::max(1 - chance, least_no_seed);
}

double Slopes::measure(const Holding& holding) {
    const auto for_nodes = [&](auto body) {
        run_.workers.for_ranges(no_seeds_.size(), hit_grain, [&](Range range) {
            for (auto rank = static_cast<std::uint32_t>(range.first); rank < range.last; ++rank) {
                body(rank);
            }
        });
    };
    for_nodes([&](std::uint32_t rank) {
        double product = 1 - index_.free_chance(rank);
        for (const Reach reach : index_.reaches(rank)) {
            product *= no_seed(reach.action, holding[reach.action]);
        }
        no_seeds_[rank] = std::max(product, least_no_seed);
        pulls_[rank] = 0;
    });

    const Projection& rows = index_.rows();
    const std::size_t grain = rows.rows_holding(sweep_grain);
    std::vector<double> values(piece_count(rows.row_count(), grain));
    tally(run_, pulls_, rows.row_count(), grain, rows.entry_count(), [&](Range range, auto add) {
        double value = 0;
        using ByPart = std::array<double, 4>;
        std::array<ByPart, RowBlock::most_rows> by_row;
        const double* no_seeds = no_seeds_.data();
        for (RowBlock block(rows, range); block.advance();) {
            std::fill_n(by_row.begin(), block.size(), ByPart{1, 1, 1, 1});
            block.for_each(by_row, [&](Entry entry, ByPart& none) {
                none[part_of(entry)] *= no_seeds[node_of(entry)];
            });
            for (RowId place = 0; place < block.size(); ++place) {
                const RowId row = block.first() + place;
                const double weight = row < rows.sample_rows() ? 1 : index_.probe_weight(row);
                const auto [unused, a, b, c] = by_row[place];
                const double open = weight * c * (1 - (1 - a) * (1 - b));
                value += weight - open;
                by_row[place] = {0, pull_unit * c * a * (1 - b), pull_unit * c * b * (1 - a),
                                 pull_unit * open};
            }
            block.for_each(by_row, [&](Entry entry, const ByPart& pulls) {
                const double pull = pulls[part_of(entry)] / no_seeds[node_of(entry)];
                add(node_of(entry), static_cast<std::uint64_t>(static_cast<std::int64_t>(pull)));
            });
        }
        values[range.piece] = value;
    });

    for_nodes([&](std::uint32_t rank) {
        for (const Reach reach : index_.reaches(rank)) {
            action_slopes_[reach.action] = static_cast<double>(pulls_[rank]) / pull_unit *
                                           no_seeds_[rank] /
                                           no_seed(reach.action, holding[reach.action]);
        }
    });
    return std::accumulate(values.begin(), values.end(), 0.0);
}

double Slopes::offer(Listed listed, Steps first, Steps last) const {
    const double price = index_.lattice().prices()[index_.action(listed)];
    return action_slopes_[listed] * (no_seed(listed, first) - no_seed(listed, last)) /
           (price * (last - first));
}

} // namespace actimax
