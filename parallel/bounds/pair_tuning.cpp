// A few rough passes with the linear cuts show which rows are unlikely to have a seed on either
// side. Those take the pair cut for good, since its matrix is dear to make. The passes that follow
// share out the matrix, and now and then let the other rows choose their linear cuts again.

#include "parallel/bounds/pair_tuning.hpp"

#include "parallel/bounds/fractional_plan.hpp"
#include "parallel/bounds/pair_shares.hpp"
#include "parallel/bounds/passes.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

namespace actimax {
namespace {

/// By rank: about the mean of h, if the actions get so many steps on average.
Array<float> mean_chances(Run& run, const PoolIndex& index, std::span<const float> steps) {
    Array<float> means(run.memory, index.nodes().size());
    run.workers.for_ranges(means.size(), hit_grain, [&](Range range) {
        run.check();
        for (auto rank = static_cast<std::uint32_t>(range.first); rank < range.last; ++rank) {
            double mean = index.free_chance(rank);
            for (const auto [listed, target] : index.reaches(rank)) {
                mean += steps[listed] * index.lattice().first_chance(index.action(listed), target);
            }
            means[rank] = static_cast<float>(mean);
        }
    });
    return means;
}

/// Rows are graded by the bits of their work: their entries times those in A and B.
constexpr std::size_t grades = 33;

/// Of the rows for which the pair cut looks the lowest. Values are rough, and under the lotteries.
struct Prospects {
    std::array<double, grades> work{};
    std::array<double, grades> gain{};
    std::array<double, grades> value{};
    double whole_value = 0; ///< Of all rows under the linear cuts.

    Prospects& operator+=(const Prospects& other) {
        std::ranges::transform(work, other.work, work.begin(), std::plus{});
        std::ranges::transform(gain, other.gain, gain.begin(), std::plus{});
        std::ranges::transform(value, other.value, value.begin(), std::plus{});
        whole_value += other.whole_value;
        return *this;
    }
};

struct Choice {
    PairedRows rows;
    double gain_share = 0; ///< What they save, of the value of all rows under the linear cuts.
    double kept_share = 0; ///< The other rows' part of the value that remains.
};

/// Among the first `count` rows.
Choice choose_rows(Run& run, const PoolIndex& index, std::span<const float> steps,
                   std::size_t count) {
    const Tuning::Pairs& tuning = run.tuning.pairs;
    const Array<float> means = mean_chances(run, index, steps);
    const double excess = index.lattice().strategy().one_target_each ? tuning.partner_excess
                                                                     : tuning.wide_partner_excess;
    PairedRows rows(run.memory, count);
    const auto found = sum_in_pieces<Prospects>(run, count, [&](Range range) {
        run.check();
        Prospects sum;
        for (std::size_t row = range.first; row < range.last; ++row) {
            std::array<float, 4> chances{};
            const std::span<const Entry> entries = index.rows()[row];
            std::uint64_t work = 1;
            for (const Entry entry : entries) {
                chances[part_of(entry)] += means[node_of(entry)];
                work += part_of(entry) == part_c ? 0 : entries.size();
            }
            const auto [unused, a, b, c] = chances;
            const double linear = std::min(1.0F, c + std::min(a, b));
            const double paired = c + excess * a * b;
            sum.whole_value += linear;
            if (paired <= linear && paired < tuning.most_value && work <= tuning.most_row_work) {
                const std::size_t grade = rows[row] =
                    static_cast<std::uint8_t>(std::bit_width(work));
                sum.work[grade] += static_cast<double>(work);
                sum.gain[grade] += linear - paired;
                sum.value[grade] += linear;
            }
        }
        return sum;
    });
    // The matrix has an entry for about every other unit of work, until it is full.
    const double room =
        tuning.work_for_an_entry * static_cast<double>(index.rows().offsets()[count]);
    const bool is_small = 2.0 * index.size() * index.size() <= room;
    double work = 0;
    double gain = 0;
    double kept = found.whole_value;
    std::size_t end = 1;
    for (; end < grades && (is_small || (work += found.work[end]) <= room); ++end) {
        gain += found.gain[end];
        kept -= found.value[end];
    }
    std::ranges::replace_if(rows, [&](std::size_t grade) { return grade >= end; }, 0);
    const double whole = found.whole_value + 1;
    return {std::move(rows), gain / whole, kept / (whole - gain)};
}

void move_roughly(Run& run, FractionalPlan& plan, std::size_t rows) {
    const Tuning& tuning = run.tuning;
    Array<Multipliers> multipliers(run.memory,
                                   std::clamp(rows / tuning.pairs.rough_divisor,
                                              std::min(rows, tuning.pairs.rough_rows), rows));
    for (unsigned pass = 0; pass < tuning.pairs.rough_passes; ++pass) {
        plan.answer(multipliers, tuning.lotteries.first_softness, tuning.lotteries.first_stride);
    }
    plan.lotteries().forget_price();
}

/// Lets the rows that are not paired choose their cuts. The new mix is half of their next, unless
/// it is their first.
void choose_for_others(Run& run, const FractionalPlan& plan, const PairedRows& paired,
                       std::span<Multipliers> multipliers) {
    run.workers.for_ranges(paired.size(), hit_grain, [&](Range range) {
        run.check();
        std::vector<Multipliers> before;
        const std::uint8_t* const last = paired.data() + range.last;
        for (const std::uint8_t* next = paired.data() + range.first;
             (next = std::find(next, last, 0)) != last;) {
            const auto first = static_cast<std::size_t>(next - paired.data());
            next = std::find_if(next, last, std::identity{});
            const std::span mixes = multipliers.subspan(first, next - paired.data() - first);
            before.assign(mixes.begin(), mixes.end());
            plan.choose({0, first, first + mixes.size()}, run.tuning.pairs.softness,
                        multipliers.data());
            for (std::size_t row = 0; row < mixes.size() && before[row] != Multipliers{}; ++row) {
                // Halves of the running sums, so that the parts still add up to the unit.
                unsigned sum = 0;
                for (std::size_t cut = 0; cut < cut_count; ++cut) {
                    const unsigned earlier =
                        std::exchange(sum, sum + before[row][cut] + mixes[row][cut]);
                    mixes[row][cut] = static_cast<std::uint8_t>(sum / 2 - earlier / 2);
                }
            }
        }
    });
}

} // namespace

std::optional<double> promise_of_pairs(Run& run, const PoolIndex& index,
                                       std::span<const float> steps) {
    if (index.pool().sides_per_sample() < 2) {
        return std::nullopt;
    }
    const std::size_t rows =
        std::min<std::size_t>(index.rows().sample_rows(), run.tuning.pairs.rough_rows);
    return choose_rows(run, index, steps, rows).gain_share;
}

TunedCuts tune_with_pairs(Run& run, const PoolIndex& index, const StepList& start,
                          unsigned passes) {
    const Tuning::Pairs& tuning = run.tuning.pairs;
    const std::size_t rows = index.rows().sample_rows();
    FractionalPlan plan(run, index, start);
    Lotteries& lotteries = plan.lotteries();
    move_roughly(run, plan, rows);
    const Choice choice = choose_rows(run, index, lotteries.mean_steps(), rows);

    Doses doses(run, index);
    const PairMatrix matrix(run, index, doses, choice.rows);
    PairShares shares(run, index, doses, matrix, lotteries);
    Array<Multipliers> multipliers(run.memory, rows);
    const unsigned all_passes = tuning.passes_for_one * passes;
    unsigned late_passes = 0;
    for (Passes course(run, all_passes);; course.advance(1)) {
        const double done = static_cast<double>(course.number()) / (all_passes - 1);
        late_passes += done >= tuning.early_share ? 1 : 0;
        if (course.number() == 0 || (late_passes == 0 && choice.kept_share > tuning.least_kept &&
                                     course.number() % tuning.passes_for_a_choice == 0)) {
            plan.update_charges();
            choose_for_others(run, plan, choice.rows, multipliers);
            plan.find_loads(multipliers);
            shares.note_other_loads(lotteries);
        }
        // The late passes swing about the best loads, so their mean is lower than any of them. It
        // leans towards the last.
        shares.share(lotteries,
                     {static_cast<float>(std::lerp(tuning.first_band, tuning.last_band, done)),
                      tuning.first_squarings + (done < 0.5 ? 0 : 1)},
                     2.0 / (1 + std::max(late_passes, 1U)));
        if (course.is_last()) {
            return {std::move(multipliers), lotteries.mean_steps(), lotteries.favourites(index),
                    std::make_unique<PairCut>(
                        PairCut{std::move(doses), matrix.constant(), shares.take_loads()})};
        }
        lotteries.move(std::lerp(tuning.first_stride, tuning.last_stride, done));
    }
}

} // namespace actimax
