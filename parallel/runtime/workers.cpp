#include "parallel/runtime/workers.hpp"

#include <actimax/error.hpp>

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <atomic>
#include <chrono>

namespace actimax {
namespace {

constexpr unsigned max_threads = 4096;

unsigned resolve_threads(unsigned threads) {
    if (threads > max_threads) {
        throw InputError("at most 4096 threads can be used");
    }
    return threads > 0 ? threads : static_cast<unsigned>(tbb::info::default_concurrency());
}

} // namespace

struct Workers::Arena {
    explicit Arena(unsigned threads) : arena(static_cast<int>(threads)) {}

    tbb::task_arena arena;
    std::atomic<bool> in_loop = false;
    std::chrono::duration<double> parallel_time{0};
};

Workers::Workers(unsigned threads)
    : count_(resolve_threads(threads)), arena_(std::make_unique<Arena>(count_)) {}

Workers::~Workers() = default;

void Workers::for_each(std::size_t pieces, const std::function<void(std::size_t)>& body) {
    // Isolation keeps a thread that waits here from starting another piece of an outer loop,
    // which would share its scratch space.
    const auto loop = [&] {
        tbb::this_task_arena::isolate([&] { tbb::parallel_for(std::size_t{0}, pieces, body); });
    };
    if (pieces <= 1) {
        arena_->arena.execute([&] {
            if (pieces == 1) {
                body(0);
            }
        });
        return;
    }
    if (arena_->in_loop.load(std::memory_order_relaxed)) {
        arena_->arena.execute(loop);
        return;
    }
    const auto start = std::chrono::steady_clock::now();
    arena_->in_loop = true;
    try {
        arena_->arena.execute(loop);
    } catch (...) {
        arena_->in_loop = false;
        throw;
    }
    arena_->in_loop = false;
    arena_->parallel_time += std::chrono::steady_clock::now() - start;
}

unsigned Workers::slot() {
    return static_cast<unsigned>(tbb::this_task_arena::current_thread_index());
}

double Workers::parallel_seconds() const {
    return arena_->parallel_time.count();
}

} // namespace actimax
