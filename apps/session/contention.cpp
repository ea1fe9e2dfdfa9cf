#include "session/contention.hpp"

#include "system.hpp"

#include <algorithm>
#include <chrono>
#include <ctime>

namespace actimax::app {

ContentionWatch::Clocks ContentionWatch::now() {
    const std::chrono::duration<double> wall = std::chrono::steady_clock::now().time_since_epoch();
    return {wall.count(), static_cast<double>(std::clock()) / CLOCKS_PER_SEC,
            os::waiting_seconds()};
}

double ContentionWatch::lost_share(bool is_oversubscribed) const {
    const Clocks end = now();
    const double used = end.processor - start_.processor;
    const double lost = std::max(
        {0.0, end.wall - start_.wall - used, is_oversubscribed ? 0 : end.waiting - start_.waiting});
    return lost > 0 ? lost / (lost + used) : 0;
}

} // namespace actimax::app
