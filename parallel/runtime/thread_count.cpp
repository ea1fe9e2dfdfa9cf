#include "parallel/runtime/thread_count.hpp"

#include "core/system/system.hpp"
#include "parallel/runtime/memory.hpp"
#include "parallel/runtime/threads.hpp"

#include <actimax/error.hpp>

#include <sys/resource.h>

#include <algorithm>

namespace actimax {
namespace {

/// No more than `ulimit -u` leaves. The kernel tells only how many threads all users have.
std::uint64_t free_tasks_of_user(const std::filesystem::path& root) {
    rlimit set{};
    if (getrlimit(RLIMIT_NPROC, &set) != 0 || set.rlim_cur == RLIM_INFINITY) {
        return os::no_limit;
    }
    return set.rlim_cur - std::min<std::uint64_t>(set.rlim_cur, os::running_tasks(root));
}

} // namespace

unsigned threads_to_start(unsigned wanted) {
    constexpr unsigned max_threads = 4096;
    if (wanted > max_threads) {
        throw InputError("at most 4096 threads can be used");
    }
    const std::uint64_t threads =
        wanted > 0 ? wanted : std::min<std::uint64_t>(Threads::cores(), os::cores_of_groups());
    return static_cast<unsigned>(std::min(threads, threads_in_address_space()));
}

bool are_threads_scarce(unsigned threads, const std::filesystem::path& root) {
    // A judgement: oneTBB starts its workers late, and by then a batch of jobs like this one may
    // have taken theirs.
    constexpr std::uint64_t jobs_at_once = 64;
    return threads > 1 && std::min(free_tasks_of_user(root), os::free_tasks_of_groups(root)) <
                              jobs_at_once * threads;
}

unsigned usable_threads(unsigned wanted) {
    const unsigned threads = threads_to_start(wanted);
    return are_threads_scarce(threads) ? Threads(threads, true).count() : threads;
}

} // namespace actimax
