#include "parallel/runtime/workers.hpp"

#include "parallel/runtime/monitor.hpp"

#include <actimax/error.hpp>

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <atomic>
#include <utility>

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
    struct alignas(128) ThreadState {
        double saved = 0; ///< The time that the loops which it started could have saved.
        bool in_piece = false;
    };

    explicit Arena(unsigned count) : arena(static_cast<int>(count)), threads(count) {}

    /// Runs one piece, and returns its duration less what its own loops could have saved.
    double critical_path(const std::function<void(std::size_t)>& body, std::size_t piece) {
        ThreadState& state = threads[slot()];
        const ThreadState outside = std::exchange(state, {.in_piece = true});
        const Stopwatch clock;
        try {
            body(piece);
        } catch (...) {
            state = outside;
            throw;
        }
        return clock.seconds() - std::exchange(state, outside).saved;
    }

    void run(std::size_t pieces, const std::function<void(std::size_t)>& body) {
        const Stopwatch clock;
        std::atomic<double> slowest = 0;
        const auto timed = [&](std::size_t piece) {
            const double path = critical_path(body, piece);
            double known = slowest.load(std::memory_order_relaxed);
            while (path > known && !slowest.compare_exchange_weak(known, path)) {
            }
        };
        // A bound context would let a failure elsewhere cut this loop short without an exception.
        tbb::task_group_context context(tbb::task_group_context::isolated);
        tbb::parallel_for(std::size_t{0}, pieces, timed, context);
        threads[slot()].saved += clock.seconds() - slowest;
    }

    tbb::task_arena arena;
    std::vector<ThreadState> threads;
};

Workers::Workers(unsigned threads)
    : count_(resolve_threads(threads)), arena_(std::make_unique<Arena>(count_)) {}

Workers::~Workers() = default;

void Workers::for_each(std::size_t pieces, const std::function<void(std::size_t)>& body) {
    arena_->arena.execute([&] {
        if (pieces == 1) {
            body(0);
        } else if (arena_->threads[slot()].in_piece) {
            // Isolation keeps a thread that waits here from starting another piece of the outer
            // loop, which would share its scratch space.
            tbb::this_task_arena::isolate([&] { arena_->run(pieces, body); });
        } else {
            arena_->run(pieces, body);
        }
    });
}

unsigned Workers::slot() {
    return static_cast<unsigned>(tbb::this_task_arena::current_thread_index());
}

double Workers::parallel_seconds() const {
    double seconds = 0;
    for (const Arena::ThreadState& state : arena_->threads) {
        seconds += state.saved;
    }
    return seconds;
}

} // namespace actimax
