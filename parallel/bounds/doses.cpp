#include "parallel/bounds/doses.hpp"

#include <algorithm>
#include <cmath>

namespace actimax {

Doses::Doses(Run& run, const PoolIndex& index)
    : groups_(run, index), weights_(run.memory, groups_.size()) {
    run.workers.for_ranges(index.size(), groups_.grain(), [&](Range range) {
        std::vector<double> firsts;
        for (auto listed = static_cast<Listed>(range.first); listed < range.last; ++listed) {
            firsts.clear();
            double most = 0;
            for (std::size_t group = 0; group < groups_.count(listed); ++group) {
                firsts.push_back(groups_.chance(listed, group, 1) -
                                 groups_.chance(listed, group, 0));
                most = std::max(most, firsts.back());
            }
            for (std::size_t group = 0; group < firsts.size(); ++group) {
                // Any positive weight is true, since the dose is measured against it.
                const double share = most > 0 ? firsts[group] / most : 1;
                weights_[groups_.first(listed) + group] =
                    static_cast<std::uint16_t>(std::max(1.0, std::ceil(share * weight_unit)));
            }
        }
    });
}

double Doses::rise(Listed listed, Steps from, Steps to) const {
    double most = 0;
    for (std::size_t group = 0; group < groups_.count(listed); ++group) {
        const double gained =
            groups_.chance(listed, group, to) - groups_.chance(listed, group, from);
        most = std::max(most, gained * weight_unit / weights_[groups_.first(listed) + group]);
    }
    return most;
}

} // namespace actimax
