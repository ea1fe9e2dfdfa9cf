#include "parallel/runtime/processor_time.hpp"

#include "parallel/runtime/workers.hpp"

#include <doctest/doctest.h>

#include <chrono>
#include <thread>

namespace actimax::test {

TEST_CASE("the critical path counts work, and not the time without a core") {
    constexpr double piece = 0.01;
    const auto work = [] {
        for (const double start = process_seconds(); process_seconds() < start + piece;) {
        }
    };
    const auto pause = [] { std::this_thread::sleep_for(std::chrono::milliseconds(60)); };
    Workers workers(1);
    const double start = workers.serial_seconds();
    work();
    pause();
    workers.for_each(6, [&](std::size_t index) {
        work();
        if (index == 0) {
            pause();
        }
    });
    // One piece before the loop and one of it. Either pause, or the whole loop, would add five.
    const double serial = workers.serial_seconds() - start;
    CHECK(serial > 1.5 * piece);
    CHECK(serial < 6 * piece);
}

} // namespace actimax::test
