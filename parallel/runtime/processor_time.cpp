#include "parallel/runtime/processor_time.hpp"

#include <chrono>
#include <ctime>

namespace actimax {
namespace {

/// Asking the system takes up to a microsecond, so for this long the wall clock stands in. It is
/// well below a scheduler's time slice, so a thread that has lost its core asks again.
constexpr std::chrono::microseconds trusted{250};

double read(clockid_t clock) {
    timespec time{};
    clock_gettime(clock, &time);
    return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

} // namespace

double thread_seconds() {
    thread_local std::chrono::steady_clock::time_point asked;
    thread_local double answer = 0;
    const auto now = std::chrono::steady_clock::now();
    if (now - asked > trusted) {
        asked = now;
        answer = read(CLOCK_THREAD_CPUTIME_ID);
    }
    return answer + std::chrono::duration<double>(now - asked).count();
}

double process_seconds() {
    return read(CLOCK_PROCESS_CPUTIME_ID);
}

} // namespace actimax
