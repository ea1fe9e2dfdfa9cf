#include "session/machine.hpp"

#include "output/numbers.hpp"

#include <actimax/control.hpp>

#include <fmt/format.h>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>

#include <sys/resource.h>

#include <algorithm>

namespace actimax::app {
namespace {

/// Threads that wait for work keep looking for it, so those above the cores only take time from the
/// others. On two cores, 64 take under twice the processor time of two, and 1,024 over fifty times.
unsigned most_useful_threads(unsigned cores) {
    constexpr unsigned on_any_machine = 64;
    constexpr unsigned for_each_core = 4;
    return std::max(on_any_machine, for_each_core * cores);
}

bool is_limited(int resource) {
    rlimit set{};
    return getrlimit(resource, &set) == 0 && set.rlim_cur != RLIM_INFINITY;
}

} // namespace

ThreadPermit::ThreadPermit(unsigned wanted) {
    using tbb::global_control;
    const auto cores = static_cast<unsigned>(tbb::info::default_concurrency());
    const unsigned useful = std::min(wanted, most_useful_threads(cores));
    if (useful > global_control::active_value(global_control::max_allowed_parallelism)) {
        control_ =
            std::make_shared<global_control>(global_control::max_allowed_parallelism, useful);
    }
    count_ = usable_threads(useful);
    if (count_ < useful) {
        notice_ = fmt::format("a limit {}on processes (ulimit -u or pids.max) leaves room for {}, "
                              "not {}",
                              is_limited(RLIMIT_AS) || is_limited(RLIMIT_DATA)
                                  ? "on the address space (ulimit -v or -d) or "
                                  : "",
                              counted(count_, "thread"), wanted);
    } else if (count_ < wanted) {
        notice_ = fmt::format("{} threads are used, not {}: with {}, more would only wait for each "
                              "other, and the answer is the same",
                              count_, wanted, counted(cores, "core"));
    }
}

} // namespace actimax::app
