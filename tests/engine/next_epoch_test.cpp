// The course of the certified method, in situations that are stated as numbers.

#include "parallel/solvers/next_epoch.hpp"

#include <doctest/doctest.h>

namespace actimax::test {
namespace {

const Tuning usual;
const Goal goal{.epsilon = 0.1, .most_samples = 1e9};

/// An epoch of a second and 100 MB, whose plan covers this share of fresh samples as a coin would.
/// At a share of 0.1, its value is precise enough from 375,000 samples.
Observed epoch_of(double samples, double fresh = 0.1, double gap = 0.005) {
    const double spread = (1 - fresh) / fresh;
    return {.asked = {.sizes = {samples, samples}, .epsilon = goal.epsilon},
            .sizes = {samples, samples},
            .plan = {fresh * (1 + gap), fresh, 0, spread, spread, 1, 2, 3},
            .ceiling = std::min(1.0, 1.5 * fresh),
            .ratio = 0.6,
            .expense = {10, 60e6, 20e6, 100e6, 0.4, 0.6}};
}

Observed proved(Observed seen) {
    seen.is_proved = true;
    return seen;
}

Decision after(const Observed& seen, const Allowance& allowance = {}, const Goal& asked = goal) {
    return next_epoch(seen, asked, allowance, usual);
}

double next_size(const Decision& decision) {
    REQUIRE(decision.epoch);
    return decision.epoch->sizes.selection;
}

bool ends_by(const Decision& decision, StoppedBy reason) {
    return !decision.proof && !decision.epoch && decision.reason == reason;
}

} // namespace

TEST_CASE("a plan that is precise and holds up gets its certificate and has converged") {
    const Decision first = after(epoch_of(400e3));
    REQUIRE(first.proof);
    CHECK_FALSE(first.proof->is_insurance);
    CHECK(first.proof->effort.passes == 9);
    CHECK(ends_by(after(proved(epoch_of(400e3))), StoppedBy::converged));

    Observed tight = epoch_of(400e3);
    tight.ceiling = 1.001 * tight.plan.on_pool;
    CHECK(ends_by(after(tight), StoppedBy::converged));
}

TEST_CASE("an imprecise plan leaps to the pool that it needs - or halfway if that is far") {
    CHECK(next_size(after(epoch_of(60e3))) >= 374e3);
    CHECK(next_size(after(epoch_of(60e3))) < 415e3);
    const double far = next_size(after(epoch_of(60e3, 1e-4)));
    CHECK(far > 20 * 60e3);
    CHECK(far <= 40 * 60e3);
}

TEST_CASE("cheap validation lets the pool shrink - and a narrow plan loosens both") {
    const Epoch even = *after(epoch_of(60e3)).epoch;
    Observed seen = epoch_of(60e3);
    seen.plan.fresh_work /= 27;
    const Epoch lopsided = *after(seen).epoch;
    // The errors are then as 3 to 1, with the same sum.
    CHECK(std::abs(lopsided.sizes.selection / even.sizes.selection - 4.0 / 9) < 0.01);
    CHECK(std::abs(lopsided.sizes.validation / even.sizes.validation - 4) < 0.1);

    // A pool that the gap makes large leaves half of the sum to validation after all.
    seen = epoch_of(60e3, 0.1, 0.2);
    seen.plan.fresh_work /= 4;
    CHECK(after(seen).epoch->sizes.validation < 1.2 * even.sizes.validation);

    // At the same errors, a hundredth of the share would take 111 times the samples.
    const double narrow = next_size(after(epoch_of(6e6, 1e-3)));
    CHECK(narrow > 35 * even.sizes.selection);
    CHECK(narrow < 55 * even.sizes.selection);
}

TEST_CASE("a pool that is cheap to search gets more passes") {
    Observed seen = epoch_of(400e3);
    seen.plan.search_work /= 100;
    CHECK(after(seen).proof->effort.later_passes == 18);
    CHECK(after(epoch_of(400e3)).proof->effort.later_passes == 0);
}

TEST_CASE("a plan that does not hold up never converges - however precise its value") {
    for (const double gap : {0.03, 0.1, 0.9}) {
        for (const double samples : {65e3, 4e6}) {
            CHECK(next_size(after(proved(epoch_of(samples, 0.52, gap)))) > 1.5 * samples);
        }
    }
    Goal capped = goal;
    capped.most_samples = 4e6;
    CHECK(ends_by(after(proved(epoch_of(4e6, 0.52, 0.1)), {}, capped), StoppedBy::samples));
}

TEST_CASE("an epoch is repeated for its quota or for a validation that was cut short") {
    Observed seen = epoch_of(400e3);
    seen.walk = {{1024, 16}, false, 3};
    const Decision reclip = after(seen);
    CHECK(next_size(reclip) == 400e3);
    CHECK(reclip.epoch->walk.quota == 1024);
    CHECK(reclip.epoch->walk.depth == seen.asked.walk.depth);

    seen = proved(epoch_of(1000));
    const Goal fixed{.epsilon = 0.1, .is_fixed = true, .most_samples = 1000};
    CHECK(ends_by(after(seen, {}, fixed), StoppedBy::samples));
    seen.sizes.validation = 10;
    CHECK(next_size(after(seen, {}, fixed)) == 1000);
}

TEST_CASE("pools grow for a ratio while it rises") {
    Goal ambitious = goal;
    ambitious.ratio = 0.65;
    Observed seen = proved(epoch_of(400e3));
    const Decision growing = after(seen, {}, ambitious);
    CHECK(next_size(growing) >= 800e3);
    CHECK(growing.epoch->epsilon < 0.08);
    seen.asked.earlier_ratio = 0.599;
    CHECK(ends_by(after(seen, {}, ambitious), StoppedBy::converged));
}

TEST_CASE("a limit either leaves the next epoch as it is or says that it has held it back") {
    Observed reclip = epoch_of(60e3);
    reclip.walk = {{1024, 1U << 15U}, false, 3};
    for (const Observed& seen : {epoch_of(60e3), epoch_of(60e3, 1e-3), reclip}) {
        const Epoch free = *after(seen).epoch;
        std::array<int, 2> counts{};
        for (const double seconds : {0.01, 1.0, 30.0, 1e4}) {
            for (const double bytes : {101e6, 200e6, 1e9, 1e12}) {
                const Decision decision = after(seen, {seconds + 1, seconds, bytes});
                ++counts.at(decision.held_by.has_value());
                if (decision.held_by) {
                    CHECK(decision.proof);
                    continue;
                }
                CHECK(next_size(decision) == free.sizes.selection);
                CHECK(decision.epoch->sizes.validation == free.sizes.validation);
                CHECK(decision.epoch->walk.quota == free.walk.quota);
                CHECK((!decision.proof || decision.proof->is_insurance));
            }
        }
        CHECK(std::min(counts[0], counts[1]) > 0);
    }
}

TEST_CASE("an epoch that may be cut short is insured - and its pool gets a share of the time") {
    CHECK_FALSE(after(epoch_of(60e3), {1000, 999}).proof);
    Observed timed = epoch_of(60e3);
    timed.asked.sampling_seconds = 2;
    const Decision risky = after(timed, {6, 5});
    REQUIRE(risky.proof);
    CHECK(risky.proof->effort.passes == 9);
    CHECK(risky.epoch->sampling_seconds > 0.5);
    CHECK(risky.epoch->sampling_seconds < 5.0 / 3);
}

TEST_CASE("a call that the clock has held back uses half of its time and never converges") {
    const Allowance early{20, 18, unlimited, StoppedBy::time};
    const Allowance late{20, 9, unlimited, StoppedBy::time};
    CHECK(next_size(after(proved(epoch_of(400e3)), early)) > 800e3);
    CHECK(after(epoch_of(400e3), late).proof);
    CHECK(ends_by(after(proved(epoch_of(400e3)), late), StoppedBy::time));
    CHECK(ends_by(after(proved(epoch_of(60e3)), late), StoppedBy::time));
}

TEST_CASE("memory holds an epoch to what fits - and a refused epoch is tried smaller") {
    const Decision held = after(epoch_of(60e3), {.bytes = 260e6});
    CHECK(held.held_by == StoppedBy::memory);
    CHECK(next_size(held) > 2 * 60e3);
    CHECK(next_size(held) * 80e6 / 60e3 < 240e6);
    const PoolSizes unheld = after(epoch_of(60e3)).epoch.value().sizes;
    CHECK(held.epoch.value().sizes.validation / next_size(held) >
          2 * unheld.validation / unheld.selection);
    CHECK(ends_by(after(proved(epoch_of(60e3)), {.bytes = 110e6}), StoppedBy::memory));
    CHECK(ends_by(after(proved(epoch_of(400e3)), {.bytes = 1e9, .held_by = StoppedBy::memory}),
                  StoppedBy::memory));

    std::optional<Epoch> epoch = after(epoch_of(60e3)).epoch;
    int tries = 0;
    for (; epoch; ++tries) {
        CHECK(epoch->sizes.selection > 60e3);
        epoch = smaller_epoch(*epoch, proved(epoch_of(60e3)), usual);
    }
    CHECK(tries == 3);
    CHECK(smaller_epoch(first_epoch(10, goal, {}, usual), {}, usual));
}

} // namespace actimax::test
