#include "parallel/bounds/pair_shares.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace actimax {
namespace {

/// Tolls, costs and means stay between this and its inverse, so that no product of three leaves
/// single precision. Any toll and any mean give true loads, and so does a cost that is too low.
constexpr double tiny = 1e-12;

/// The partners that make one piece of a sharing: some tens of microseconds.
constexpr std::size_t partner_grain = 8192;

/// Rungs are few, so a part that had to have all of its share would mostly get far more.
constexpr float nearly_whole = 0.75F;

float in_range(double value) {
    return static_cast<float>(std::clamp(value, tiny, 1 / tiny));
}

} // namespace

PairShares::PairShares(Run& run, const PoolIndex& index, const Doses& doses,
                       const PairMatrix& matrix, const Lotteries& lotteries)
    : run_(run), index_(index), doses_(doses), matrix_(matrix), tolls_(run.memory, index.size()),
      stances_(run.memory, index.size()), courses_(run.memory, index.size()),
      loads_(run.memory, index.size()) {
    run.workers.for_ranges(index.size(), lottery_grain, [&](Range range) {
        run.check();
        for (auto listed = static_cast<Listed>(range.first); listed < range.last; ++listed) {
            if (lotteries[listed].rungs > 0) {
                start(listed, lotteries[listed]);
            }
        }
    });
}

void PairShares::start(Listed listed, const Lottery& lottery) {
    const Lattice& lattice = index_.lattice();
    Course& course = courses_[listed];
    for (std::size_t rung = 0; rung < lottery.rungs; ++rung) {
        course.doses[rung] = static_cast<float>(doses_.at(listed, lottery.steps[rung]));
    }
    // A part ends at the first rung that has about its share of the dose. Chances are concave in
    // the steps, so no step of a part is cheaper than its first.
    Stance& stance = stances_[listed];
    const double price = lattice.prices()[index_.action(listed)] / lattice.typical_price();
    const std::size_t top = lottery.rungs - 1;
    Steps from = 0;
    for (std::size_t part = 0, rung = 0; part < dose_parts; ++part) {
        const float wanted =
            course.doses[top] * (static_cast<float>(part) + nearly_whole) / dose_parts;
        while (rung < top && (course.doses[rung] < wanted || part + 1 == dose_parts)) {
            ++rung;
        }
        const Steps to = lottery.steps[rung];
        const double steepest = std::max(doses_.rise(listed, from, from + 1), tiny * price);
        stance.costs[part] = static_cast<float>(price / steepest);
        stance.rises[part] = static_cast<float>(doses_.rise(listed, from, to));
        from = to;
    }

    // The toll starts at half of a typical pair, or less if the action has few.
    const PairMatrix::Terms& terms = matrix_[listed];
    double sum = tiny;
    double squares = 0;
    for (const std::uint32_t bits : std::span(terms.weights, terms.partners.size())) {
        const double weight = std::bit_cast<float>(bits);
        sum += weight;
        squares += weight * weight;
    }
    const double typical = std::min(squares / sum, sum / relative_budget(lattice));
    course.toll = in_range(typical / (2 * stance.costs[0] + tiny));
    course.pace = 1;
}

void PairShares::take_stance(Listed listed, const Lottery& lottery) {
    const Course& course = courses_[listed];
    double mean = 0;
    double square = 0;
    for (std::size_t rung = 0; rung < lottery.rungs; ++rung) {
        const double dose = course.doses[rung];
        mean += lottery.shares[rung] * dose;
        square += lottery.shares[rung] * dose * dose;
    }
    stances_[listed].mean = in_range(mean);
    stances_[listed].root = in_range(std::sqrt(square));
    tolls_[listed] = {course.toll, stances_[listed].costs[0]};
}

// The toll is right where the partners that pass it would just use up the money.
void PairShares::move_toll(Course& course, double demand, double supply) const {
    const double lean = (demand - supply) / (demand + supply + tiny * tiny);
    const int way = lean > 0 ? 1 : -1;
    const Tuning::Pairs& tuning = run_.tuning.pairs;
    course.pace *=
        std::exchange(course.way, way) == -way ? tuning.after_turning : tuning.after_going_on;
    course.pace = std::clamp(course.pace, tuning.slowest_pace, tuning.fastest_pace);
    const double change = 1 + course.pace * std::abs(lean);
    course.toll = in_range(way > 0 ? course.toll * change : course.toll / change);
}

void PairShares::note_other_loads(const Lotteries& lotteries) {
    for (Listed listed = 0; listed < index_.size(); ++listed) {
        courses_[listed].other_loads = lotteries[listed].loads;
    }
}

void PairShares::share(Lotteries& lotteries, Softness softness, double weight) {
    run_.workers.for_ranges(index_.size(), lottery_grain, [&](Range range) {
        for (auto listed = static_cast<Listed>(range.first); listed < range.last; ++listed) {
            take_stance(listed, lotteries[listed]);
        }
    });
    const double budget = relative_budget(index_.lattice());
    const double typical_price = index_.lattice().typical_price();
    const double unit = 1 / static_cast<double>(index_.rows().sample_rows() + 1);
    const std::size_t grain =
        std::min(1 + partner_grain * index_.size() / (matrix_.entry_count() + 1), lottery_grain);
    run_.workers.for_ranges(index_.size(), grain, [&](Range range) {
        run_.check();
        for (auto listed = static_cast<Listed>(range.first); listed < range.last; ++listed) {
            Lottery& lottery = lotteries[listed];
            if (lottery.rungs == 0) {
                continue;
            }
            const auto [linear, square, demand] =
                share_excess(listed, matrix_[listed], tolls_.data(), stances_.data(), softness);
            Course& course = courses_[listed];
            const PairLoad load{matrix_[listed].linear + linear, matrix_[listed].square + square,
                                course.toll / typical_price};
            loads_[listed].move_towards(load, weight);
            double supply = 0;
            for (std::size_t rung = 0; rung < lottery.rungs; ++rung) {
                const double dose = course.doses[rung];
                const double left = std::max(budget - lottery.costs[rung], 0.0);
                lottery.loads[rung] =
                    course.other_loads[rung] +
                    static_cast<float>(unit * load.at(dose, typical_price * left));
                supply += lottery.shares[rung] * dose * left;
            }
            move_toll(course, demand, supply);
        }
    });
}

} // namespace actimax
