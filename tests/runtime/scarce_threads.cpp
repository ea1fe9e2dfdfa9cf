#include "parallel/runtime/threads.hpp"

#include <doctest/doctest.h>

#include <atomic>
#include <chrono>
#include <stdexcept>
#include <thread>
#include <vector>

namespace actimax::test {

TEST_CASE("a call's own threads share a loop, each in its slot, and pass on a failure") {
    Threads threads(2, true);
    const unsigned count = threads.count();
    CHECK(count == std::min(2U, Threads::cores()));
    // Each piece waits for all the others to begin, which takes a thread for each.
    std::atomic<unsigned> begun = 0;
    std::vector<std::atomic<int>> pieces_in_slot(count);
    threads.enter([&] {
        Threads::spread(
            count,
            [&](std::size_t) {
                ++pieces_in_slot.at(Threads::slot());
                for (++begun; begun < count;) {
                    std::this_thread::sleep_for(std::chrono::milliseconds(1));
                }
            },
            false);
    });
    for (const std::atomic<int>& pieces : pieces_in_slot) {
        CHECK(pieces.load() == 1);
    }
    const auto fail = [](std::size_t) { throw std::range_error("a piece failed"); };
    CHECK_THROWS_AS(threads.enter([&] { Threads::spread(9, fail, false); }), std::range_error);
}

} // namespace actimax::test
