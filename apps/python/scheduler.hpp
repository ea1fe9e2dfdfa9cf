#pragma once

#include <oneapi/tbb/global_control.h>

namespace actimax::python {

/// oneTBB's threads, for as long as this lives. The last call to end waits for them to exit,
/// because a child of fork(), as `multiprocessing` makes, would count on threads that it lacks.
class BorrowedScheduler {
public:
    BorrowedScheduler();
    ~BorrowedScheduler();
    BorrowedScheduler(const BorrowedScheduler&) = delete;
    BorrowedScheduler& operator=(const BorrowedScheduler&) = delete;

private:
    tbb::task_scheduler_handle handle_;
};

} // namespace actimax::python
