#include "parallel/bounds/envelope.hpp"

#include <algorithm>

namespace actimax {
namespace {

constexpr auto heavier = [](const Stretch& left, const Stretch& right) {
    return std::pair(left.load, left.cost) > std::pair(right.load, right.cost);
};

} // namespace

void drop_hopeless(std::vector<Stretch>& stretches, const Lattice& lattice) {
    if (stretches.size() > lattice.steps() + 1) {
        std::ranges::nth_element(stretches, stretches.begin() + lattice.steps(), heavier);
        stretches.resize(lattice.steps() + 1);
    }
}

BestSteps spend_on_best(std::vector<Stretch>& stretches, const Lattice& lattice) {
    drop_hopeless(stretches, lattice);
    std::ranges::sort(stretches, heavier);
    BestSteps best;
    double left = lattice.budget();
    for (const Stretch& stretch : stretches) {
        best.sum += std::min(left, stretch.cost) * stretch.load;
        left -= stretch.cost;
        if (left <= 0) {
            best.least = stretch.load;
            break;
        }
    }
    return best;
}

} // namespace actimax
