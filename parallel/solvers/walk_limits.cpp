#include "parallel/solvers/walk_limits.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace actimax {
namespace {

Bulk largest_after(Bulk limit, const Tuning::Walks& tuning) {
    return tuning.most_growth *
           std::min(limit, no_quota / (2 * tuning.most_growth * tuning.most_growth));
}

/// The quota that best weighs its work against its loss, among those that the survey can judge.
Bulk best_quota(const Pool& pool, const Probes& probes, const Finds& finds, double epsilon,
                const Tuning::Walks& tuning) {
    const Bulk used = pool.pace().quota;
    const Bulk largest = largest_after(used, tuning);
    Bulk best = largest;
    double least_price = std::numeric_limits<double>::infinity();
    // One more loss than was seen, which halves with each doubling beyond the last that was seen.
    double unseen = 1;
    for (Bulk quota = least_surveyed(used); quota <= largest; quota *= 2) {
        const auto seen = static_cast<double>(finds.lost.under(quota));
        const double loss = (seen + unseen) / static_cast<double>(finds.covered + 1) / epsilon;
        const double price =
            std::log(probes.work_under(pool, quota)) + loss / tuning.loss_worth_work;
        if (loss <= tuning.loss_margin * tuning.loss && price < least_price) {
            best = quota;
            least_price = price;
        }
        unseen /= seen == 0 ? 2 : 1;
    }
    return best;
}

} // namespace

bool clips_may_matter(const Selection& selection, double epsilon, const Tuning::Walks& tuning) {
    return static_cast<double>(selection.index->pool().clipped_side_count()) >
           tuning.waste * epsilon * selection.direct().activity.sum;
}

WalkVerdict judge_limits(WalkLimits used, const Selection& selection, const Survey& survey,
                         std::size_t plan, double epsilon, const Tuning::Walks& tuning) {
    const Pool& pool = selection.index->pool();
    const Probes& probes = selection.index->probes();
    if (!clips_may_matter(selection, epsilon, tuning)) {
        return {used};
    }
    const Finds& finds = survey.plans[plan];
    const auto lost = static_cast<double>(finds.lost.under(used.quota));
    // A new quota is dear, so the loss must stand out from its noise.
    const bool lossy =
        lost - std::sqrt(lost) > tuning.loss * epsilon * static_cast<double>(finds.covered);

    const double to_seed = static_cast<double>(survey.deep_bulk) /
                           static_cast<double>(std::max<std::uint64_t>(survey.deep_sides, 1));
    const Bulk depth =
        std::min(std::max(static_cast<Bulk>(tuning.aimed_depth * to_seed), tuning.first.depth),
                 largest_after(used.depth, tuning));
    const Diversion diverted = selection.plans[plan].diverted;
    const double unit = epsilon * selection.plans[plan].activity.sum;
    const bool shallow =
        probes.are_partial() && static_cast<double>(used.depth) < tuning.suspect_depth * to_seed;
    const bool wasteful = shallow && (diverted.beyond_first > tuning.waste * unit ||
                                      diverted.total > tuning.diversion * unit);
    const bool loose = !shallow && diverted.total > tuning.diversion * unit;
    const Bulk quota = loose ? largest_after(used.quota, tuning)
                             : best_quota(pool, probes, finds, epsilon, tuning);
    return {{quota, std::max(depth, tuning.most_growth * quota)},
            !lossy && !loose && !wasteful,
            probes.work_under(pool, quota) / pool.pace().work_per_sample()};
}

} // namespace actimax
