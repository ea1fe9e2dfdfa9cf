#pragma once

#include "parallel/runtime/tuning.hpp"

#include <bit>
#include <cstdint>

namespace actimax::test {

inline constexpr std::uint64_t all_large_paths = ~std::uint64_t{0};

/// A policy under which tiny problems take the paths of large ones: one for each bit of `paths`.
inline Tuning large_paths(std::uint64_t paths = all_large_paths) {
    Tuning tuning;
    const auto takes = [&paths] { return ((paths = std::rotr(paths, 1)) & 1U) != 0; };
    // Every plan counts as long, so greedy has its whole tolerance and sweeps.
    tuning.greedy.few_steps = 0;
    tuning.greedy.many_steps = 1;
    if (takes()) {
        tuning.greedy.most_idle_sweeps = 0;
        tuning.greedy.offers_a_step = 1;
    }
    if (takes()) {
        tuning.list.first_length = 1;
        tuning.epochs.first_samples = 64;
    }
    if (takes()) {
        tuning.sharing = {.hits = 128, .updates = 512, .cached_keys = 0};
        tuning.sharing.threads_to_share = takes() ? 2 : 8;
    }
    if (takes()) {
        tuning.certificate.entries_for_an_action = 1'000'000;
        tuning.certificate.actions_for_a_step = 1;
        tuning.certificate.most_kinds = 1;
        tuning.certificate.exact_amounts = 1;
        tuning.pairs.rough_rows = 16;
        tuning.pairs.work_for_an_entry = 1;
        tuning.search.spare_actions = 1;
    }
    if (takes()) {
        tuning.walks.first = {2, 4};
        tuning.probes.most_for_steps = 8;
        tuning.epochs.first_validation_work = 200;
    }
    if (takes()) {
        tuning.sieve = {.margin = 1.5, .count_errors = 0, .bearable_blame = 1};
    }
    if (takes()) {
        tuning.runs.worth_turning = 0;
        tuning.runs.worth_running = 1e9;
    }
    if (takes()) {
        tuning.pairs.least_gain = 0;
        tuning.search.least_gap = tuning.search.for_tolerance = 0;
    }
    // A search of the usual length would take most of the tests' time.
    tuning.search.least_work = 0x1p15;
    return tuning;
}

} // namespace actimax::test
