#include "core/simulation/pair_sum.hpp"

#include <numeric>

namespace actimax {

Totals& Totals::operator+=(const Totals& other) {
    std::ranges::transform(by_run, other.by_run, by_run.begin(), std::plus{});
    add_rounds(by_round, other.by_round);
    return *this;
}

void add_rounds(std::vector<double>& sums, std::span<const double> more) {
    sums.resize(std::max(sums.size(), more.size()));
    std::ranges::transform(more, sums, sums.begin(), std::plus{});
}

PairSum::PairSum(const Group& group) : group_(group) {
    totals_.by_round.resize(group.is_timed() ? group.last_round + std::size_t{1} : 0);
}

void PairSum::count(Pairs& pairs) {
    const Stamps* stamps = group_.stamps.data();
    for (std::size_t index = 0; group_.is_timed() && index < pairs.size; ++index) {
        fetch_early(stamps + pairs.seconds[index]);
    }
    const std::uint64_t runs = pairs.count_runs(totals_.by_run);
    if (!group_.is_timed()) {
        return;
    }
    if (group_.last_round < Stamps::late) {
        return count_rounds(stamps, pairs, runs, totals_.by_round);
    }
    for (std::size_t index = 0; index < pairs.size; ++index) {
        for (Runs left = pairs.runs[index]; left != 0; left &= left - 1) {
            ++totals_.by_round[group_.round_of({pairs.firsts[index], pairs.seconds[index]},
                                               std::countr_zero(left))];
        }
    }
}

void PairSum::weigh(NodePair pair, double weight) {
    Runs runs = group_.active[pair.first] & group_.active[pair.second];
    if (!group_.is_timed()) {
        for (; runs != 0; runs &= runs - 1) {
            totals_.by_run[std::countr_zero(runs)] += weight;
        }
        return;
    }
    if (weights_.empty()) {
        weights_.resize(std::min(group_.last_round, Stamps::late) + 1);
    }
    const Stamps& first = group_.stamps[pair.first];
    const Stamps& second = group_.stamps[pair.second];
    for (; runs != 0; runs &= runs - 1) {
        const auto run = static_cast<unsigned>(std::countr_zero(runs));
        const std::uint32_t round = Stamps::round_of(std::min(first[run], second[run]));
        weights_[round][run] += weight;
        if (round == Stamps::late) [[unlikely]] {
            totals_.by_round[group_.round_of(pair, run)] += weight;
        }
    }
}

Totals PairSum::finish() {
    for (std::uint32_t round = 0; round < weights_.size(); ++round) {
        const std::array<double, group_size>& row = weights_[round];
        std::ranges::transform(totals_.by_run, row, totals_.by_run.begin(), std::plus{});
        if (round < Stamps::late) {
            totals_.by_round[round] += std::accumulate(row.begin(), row.end(), 0.0);
        }
    }
    return std::move(totals_);
}

} // namespace actimax
