// Sides that are walked in step, against their twins that are walked to the end.

#include "core/sampling/race.hpp"
#include "fixtures.hpp"

#include <doctest/doctest.h>

namespace actimax::test {
namespace {

constexpr std::uint64_t raced_samples = 3000;

struct Side {
    Bulk bulk = 0;
    bool tells = false;
    bool is_bare = false; ///< By the race.
};

struct Walked {
    std::vector<Side> sides = std::vector<Side>(2 * raced_samples);
    std::uint64_t work = 0;
};

Walked walk(Sampling& sampling, const NodeSubset& telling, Bulk quota, bool races) {
    Walked walked;
    Race race(sampling.run.memory);
    SampleStream stream{Purpose::selection};
    Pace pace{"sampling", quota};
    const auto note = [&](Walker& walker, std::uint64_t first) {
        if (races) {
            race.run(walker, telling);
        } else {
            walk_all_sides(walker);
        }
        for (const auto [node, id] : walker.visits()) {
            Side& side = walked.sides[2 * first + id];
            side = {walker.bulk(id), side.tells || telling.count(node) != 0,
                    races && race.is_bare(id)};
        }
        return 0;
    };
    sampling.source.walk(raced_samples, sampling.source.take(stream, raced_samples), pace, note);
    walked.work = pace.work;
    return walked;
}

/// Returns the samples that have a bare side.
std::uint64_t compare(const Walked& raced, const Walked& whole, Bulk quota) {
    const auto could_be_bare = [&](std::size_t id) {
        return !whole.sides[id].tells && whole.sides[id].bulk <= quota;
    };
    std::uint64_t bare_samples = 0;
    for (std::size_t id = 0; id < 2 * raced_samples; ++id) {
        const Side& side = raced.sides[id];
        const bool is_beside_bare = raced.sides[id ^ 1U].is_bare;
        REQUIRE((side.is_bare || is_beside_bare) == (could_be_bare(id) || could_be_bare(id ^ 1U)));
        REQUIRE((!side.is_bare || (could_be_bare(id) && !is_beside_bare)));
        REQUIRE((is_beside_bare ||
                 std::min(side.bulk, quota + 1) == std::min(whole.sides[id].bulk, quota + 1)));
        bare_samples += side.is_bare ? 1 : 0;
    }
    return bare_samples;
}

} // namespace

TEST_CASE("a race finds a bare side where there is one - and cuts short only the side beside it") {
    Random random(111);
    for (const Model model : models) {
        for (const Campaign& campaign : {Campaign{}, Campaign{.rounds = 2}}) {
            Sampling sampling(graph_of(hub_arcs(random, 300, 0.05), "wc"), model, SampleKind::arc,
                              1, campaign);
            std::vector<NodeId> nodes;
            for (NodeId node = 0; node < sampling.graph.node_count(); node += 9) {
                nodes.push_back(node);
            }
            const NodeSubset telling(sampling.run.memory, sampling.graph.node_count(), nodes);
            for (const Bulk quota : {Bulk{4}, Bulk{32}, no_quota}) {
                const Walked raced = walk(sampling, telling, quota, true);
                const Walked whole = walk(sampling, telling, quota, false);
                const std::uint64_t bare_samples = compare(raced, whole, quota);
                CHECK(bare_samples > 0);
                CHECK(bare_samples < raced_samples);
                CHECK(raced.work < whole.work);
            }
        }
    }
}

} // namespace actimax::test
