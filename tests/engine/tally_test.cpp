#include "fixtures.hpp"
#include "parallel/runtime/tally.hpp"

#include <doctest/doctest.h>

namespace actimax::test {

TEST_CASE("a tally is exact and takes under 2 MiB a thread however many its keys are") {
    constexpr std::size_t adds = 400'000;
    constexpr std::size_t grain = 999;
    for (const std::size_t keys : {100, 100'000, 1'000'000}) {
        const auto key_of = [keys](std::size_t item) {
            return item % 3 == 0 ? 7 : mix(item) % keys;
        };
        std::vector<std::uint64_t> expected(keys, 1);
        for (std::size_t item = 0; item < adds; ++item) {
            expected[key_of(item)] += item;
        }
        const auto body = [&](Range range, auto add) {
            for (std::size_t item = range.first; item < range.last; ++item) {
                add(key_of(item), item);
            }
        };
        for (const unsigned threads : {1U, 2U, 3U, 4U, 8U}) {
            const Control control{.threads = threads};
            Run run(control, 0);
            const std::uint64_t before = run.memory.used();
            std::vector<std::uint64_t> totals(keys, 1);
            tally(run, totals, adds, grain, adds, body);
            CHECK(totals == expected);
            std::ranges::fill(totals, 1);
            tally_scan(run, totals, adds, grain, adds, body);
            CHECK(totals == expected);
            CHECK(run.memory.peak() - before < (threads << 21U));
        }
    }
}

} // namespace actimax::test
