#include "parallel/runtime/workers.hpp"

#include "parallel/runtime/memory.hpp"
#include "parallel/runtime/processor_time.hpp"
#include "parallel/runtime/thread_count.hpp"
#include "parallel/runtime/threads.hpp"

#include <atomic>
#include <utility>

namespace actimax {

struct Workers::Arena {
    struct alignas(128) ThreadState {
        double saved = 0; ///< The time that the loops which it started could have saved.
        bool in_piece = false;
    };

    explicit Arena(unsigned wanted)
        : threads(wanted, are_threads_scarce(wanted)), states(threads.count()) {}

    /// Runs one piece, and returns its duration less what its own loops could have saved.
    double critical_path(const std::function<void(std::size_t)>& body, std::size_t piece) {
        ThreadState& state = states[slot()];
        const ThreadState outside = std::exchange(state, {.in_piece = true});
        const double start = thread_seconds();
        try {
            body(piece);
        } catch (...) {
            state = outside;
            throw;
        }
        return thread_seconds() - start - std::exchange(state, outside).saved;
    }

    void run(std::size_t pieces, const std::function<void(std::size_t)>& body) {
        const double start = thread_seconds();
        std::atomic<double> slowest = 0;
        const auto timed = [&](std::size_t piece) {
            const double path = critical_path(body, piece);
            double known = slowest.load(std::memory_order_relaxed);
            while (path > known && !slowest.compare_exchange_weak(known, path)) {
            }
        };
        Threads::spread(pieces, timed, states[slot()].in_piece);
        states[slot()].saved += thread_seconds() - start - slowest;
    }

    Threads threads;
    std::vector<ThreadState> states;
};

Workers::Workers(unsigned threads) : count_(threads_to_start(threads)) {
    spare_address_space();
    arena_ = std::make_unique<Arena>(count_);
    count_ = arena_->threads.count();
}

Workers::~Workers() = default;

void Workers::for_each(std::size_t pieces, const std::function<void(std::size_t)>& body) {
    arena_->threads.enter([&] {
        if (pieces == 1) {
            body(0);
        } else {
            arena_->run(pieces, body);
        }
    });
}

unsigned Workers::slot() {
    return Threads::slot();
}

double Workers::serial_seconds() const {
    double seconds = thread_seconds();
    for (const Arena::ThreadState& state : arena_->states) {
        seconds -= state.saved;
    }
    return seconds;
}

} // namespace actimax
