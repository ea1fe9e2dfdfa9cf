#include "parallel/runtime/memory.hpp"

#include <doctest/doctest.h>

namespace actimax::test {

TEST_CASE("a refusal advises --max-memory only where that can help") {
    const auto advice = [](std::uint64_t given, double needed) {
        const std::string message =
            OverBudget(needed, 1, memory_use({.max_memory = given}, "this")).what();
        return message.substr(message.find("; ") + 2);
    };
    CHECK(advice(1000, 2000) == "raise --max-memory");
    CHECK(advice(0, 2000) == "free some memory, or use a machine with more");
    CHECK(advice(1000, 1e18) == "use a machine with more memory");
}

} // namespace actimax::test
