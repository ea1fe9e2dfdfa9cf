#include "core/simulation/pair_sum.hpp"

#include <numeric>

namespace actimax {
namespace {

RunCounts count_runs(std::span<const Runs> pairs) {
    RunCounts counts{};
    // Each run has a byte of its own to count in.
    for (unsigned shift = 0; shift < 8; ++shift) {
        std::uint32_t bytes = 0;
        for (const Runs runs : pairs) {
            bytes += runs >> shift & 0x01010101U;
        }
        for (unsigned byte = 0; byte < 4; ++byte) {
            counts[8 * byte + shift] = static_cast<std::uint8_t>(bytes >> 8 * byte);
        }
    }
    return counts;
}

} // namespace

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

void PairSum::count(NodeId first, std::span<const NodeId> seconds, const NodeId* soon) {
    const Runs* active = group_.active.data();
    const Runs of_first = active[first];
    while (!seconds.empty()) {
        std::size_t size = size_;
        const std::size_t taken = std::min(seconds.size(), max_pairs - size);
        for (const NodeId second : seconds.first(taken)) {
            __builtin_prefetch(active + *soon++);
            const Runs both = of_first & active[second];
            pairs_[size].first = first;
            pairs_[size].second = second;
            runs_[size] = both;
            size += both != 0 ? 1 : 0;
        }
        seconds = seconds.subspan(taken);
        size_ = size;
        // Waiting for the last few places would take the arcs a few at a time.
        if (size > max_pairs - max_pairs / 8) {
            flush();
        }
    }
}

void PairSum::flush() {
    const std::size_t size = std::exchange(size_, 0);
    if (group_.is_timed() && group_.last_round >= Stamps::late) {
        for (std::size_t index = 0; index < size; ++index) {
            weigh_runs(pairs_[index], runs_[index], 1);
        }
        return;
    }
    const RunCounts counts =
        group_.is_timed()
            ? count_rounds(group_.stamps.data(), {pairs_.data(), size}, totals_.by_round)
            : count_runs({runs_.data(), size});
    std::ranges::transform(totals_.by_run, counts, totals_.by_run.begin(), std::plus{});
}

void PairSum::weigh(NodePair pair, double weight) {
    weigh_runs(pair, group_.active[pair.first] & group_.active[pair.second], weight);
}

void PairSum::weigh_runs(NodePair pair, Runs runs, double weight) {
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
            totals_.by_round[std::max(group_.round_of(pair.first, run),
                                      group_.round_of(pair.second, run))] += weight;
        }
    }
}

Totals PairSum::finish() {
    flush();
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
