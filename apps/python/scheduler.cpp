#include "python/scheduler.hpp"

#include <pthread.h>

#include <mutex>

namespace actimax::python {
namespace {

/// Keeps a start, another call's end and a fork apart.
std::mutex& turn() {
    static std::mutex mutex;
    [[maybe_unused]] static const int registered =
        pthread_atfork([] { mutex.lock(); }, [] { mutex.unlock(); }, [] { mutex.unlock(); });
    return mutex;
}

} // namespace

BorrowedScheduler::BorrowedScheduler() {
    const std::scoped_lock lock(turn());
    handle_ = tbb::task_scheduler_handle(tbb::attach{});
}

// While other calls run, this only lets go of the threads.
BorrowedScheduler::~BorrowedScheduler() {
    const std::scoped_lock lock(turn());
    tbb::finalize(handle_, std::nothrow);
}

} // namespace actimax::python
