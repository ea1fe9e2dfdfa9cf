#include "parallel/solvers/walk_limits.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace actimax {
namespace {

Cost largest_after(Cost limit, const Tuning::Walks& tuning) {
    return tuning.most_growth *
           std::min(limit, no_cap / (2 * tuning.most_growth * tuning.most_growth));
}

/// The cap that best weighs its work against its loss, among those that the survey can judge.
Cost best_cap(const Pool& pool, const Probes& probes, const Finds& finds, double epsilon,
              const Tuning::Walks& tuning) {
    const Cost used = pool.pace().cap;
    const Cost largest = largest_after(used, tuning);
    Cost best = largest;
    double least_price = std::numeric_limits<double>::infinity();
    // One more loss than was seen, which halves with each doubling beyond the last that was seen.
    double unseen = 1;
    for (Cost cap = least_surveyed(used); cap <= largest; cap *= 2) {
        const auto seen = static_cast<double>(finds.lost.under(cap));
        const double loss = (seen + unseen) / static_cast<double>(finds.covered + 1) / epsilon;
        const double price = std::log(probes.work_under(pool, cap)) + loss / tuning.loss_worth_work;
        if (loss <= tuning.loss_margin * tuning.loss && price < least_price) {
            best = cap;
            least_price = price;
        }
        unseen /= seen == 0 ? 2 : 1;
    }
    return best;
}

} // namespace

bool cuts_may_matter(const Selection& selection, double epsilon, const Tuning::Walks& tuning) {
    return static_cast<double>(selection.index->pool().cut_side_count()) >
           tuning.waste * epsilon * selection.direct().activity.sum;
}

WalkVerdict judge_limits(WalkLimits used, const Selection& selection, const Survey& survey,
                         std::size_t plan, double epsilon, const Tuning::Walks& tuning) {
    const Pool& pool = selection.index->pool();
    const Probes& probes = selection.index->probes();
    if (!cuts_may_matter(selection, epsilon, tuning)) {
        return {used};
    }
    const Finds& finds = survey.plans[plan];
    const auto lost = static_cast<double>(finds.lost.under(used.cap));
    // A new cap is dear, so the loss must stand out from its noise.
    const bool lossy =
        lost - std::sqrt(lost) > tuning.loss * epsilon * static_cast<double>(finds.covered);

    const double to_seed = static_cast<double>(survey.deep_cost) /
                           static_cast<double>(std::max<std::uint64_t>(survey.deep_sides, 1));
    const Cost depth =
        std::min(std::max(static_cast<Cost>(tuning.aimed_depth * to_seed), tuning.first.depth),
                 largest_after(used.depth, tuning));
    const Diversion diverted = selection.plans[plan].diverted;
    const double unit = epsilon * selection.plans[plan].activity.sum;
    const bool shallow =
        probes.are_partial() && static_cast<double>(used.depth) < tuning.suspect_depth * to_seed;
    const bool wasteful = shallow && (diverted.beyond_first > tuning.waste * unit ||
                                      diverted.total > tuning.diversion * unit);
    const bool loose = !shallow && diverted.total > tuning.diversion * unit;
    const Cost cap =
        loose ? largest_after(used.cap, tuning) : best_cap(pool, probes, finds, epsilon, tuning);
    return {{cap, std::max(depth, tuning.most_growth * cap)},
            !lossy && !loose && !wasteful,
            probes.work_under(pool, cap) / pool.pace().work_per_sample()};
}

} // namespace actimax
