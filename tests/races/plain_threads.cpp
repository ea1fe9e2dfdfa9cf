// `Threads` for ThreadSanitizer, which cannot see how oneTBB's threads wait for each other.
//
// Each thread owns a range of slots, and splits it among the threads that it starts for a loop.
// Pieces are dealt in turn. So no lock or counter orders one thread's pieces before another's, and
// a race between them shows however the threads happen to be scheduled.

#include "parallel/runtime/threads.hpp"

#include <algorithm>
#include <exception>
#include <thread>
#include <utility>
#include <vector>

namespace actimax {
namespace {

/// Threads to a loop. With its square as the count, a nested loop gets as many again.
constexpr std::size_t fan_out = 3;

struct Share {
    const Threads* of = nullptr;
    std::size_t first_slot = 0;
    std::size_t slots = 0;
};

thread_local Share own;

std::exception_ptr run_with(Share share, const std::function<void()>& work) {
    const Share outside = std::exchange(own, share);
    std::exception_ptr failure;
    try {
        work();
    } catch (...) {
        failure = std::current_exception();
    }
    own = outside;
    return failure;
}

void pass_on(const std::exception_ptr& failure) {
    if (failure) {
        std::rethrow_exception(failure);
    }
}

} // namespace

struct Threads::State {
    unsigned count;
};

Threads::Threads(unsigned wanted, bool /*scarce*/)
    : state_(std::make_unique<State>(State{wanted})) {}

Threads::~Threads() = default;

unsigned Threads::count() const {
    return state_->count;
}

unsigned Threads::cores() {
    return fan_out * fan_out;
}

std::size_t Threads::stack_bytes() {
    return std::size_t{8} << 20U; // the usual `ulimit -s`
}

void Threads::enter(const std::function<void()>& work) {
    pass_on(run_with(own.of == this ? own : Share{this, 0, state_->count}, work));
}

// A thread that waits here starts nothing else, nested or not.
void Threads::spread(std::size_t pieces, const std::function<void(std::size_t)>& body,
                     bool /*nested*/) {
    const Share whole = own;
    const std::size_t hands = std::min({fan_out, whole.slots, pieces});
    std::vector<std::exception_ptr> failures(hands);
    const auto play = [&](std::size_t hand) {
        const std::size_t slots = whole.slots / hands;
        failures[hand] = run_with({whole.of, whole.first_slot + hand * slots, slots}, [&] {
            for (std::size_t piece = hand; piece < pieces; piece += hands) {
                body(piece);
            }
        });
    };
    std::vector<std::jthread> others;
    for (std::size_t hand = 1; hand < hands; ++hand) {
        others.emplace_back(play, hand);
    }
    if (hands > 0) {
        play(0);
    }
    others.clear();
    std::ranges::for_each(failures, pass_on);
}

unsigned Threads::slot() {
    return static_cast<unsigned>(own.first_slot);
}

} // namespace actimax
