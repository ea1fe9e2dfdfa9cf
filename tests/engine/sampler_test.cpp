#include "core/math/tail_bounds.hpp"
#include "core/sampling/plain_sampler.hpp"
#include "fixtures.hpp"
#include "parallel/samples/pool.hpp"

#include <doctest/doctest.h>
#include <hwy/targets.h>

#include <algorithm>
#include <map>
#include <numeric>

namespace actimax::test {
namespace {

/// Arcs from nodes 1, 2, ... into node 0.
oracle::Arcs star(const std::vector<double>& probabilities) {
    oracle::Arcs arcs;
    for (const double probability : probabilities) {
        arcs.push_back({static_cast<unsigned>(arcs.size() + 1), 0, probability});
    }
    return arcs;
}

struct LiveCounts {
    std::vector<double> single; ///< By arc.
    std::vector<double> joint;  ///< Of each arc with the next.
    Moments live;               ///< Of the number of live arcs.
};

LiveCounts count_live_arcs(const Graph& graph, Model model, std::size_t draws) {
    Sampling sampling(graph, model, SampleKind::uniform_node);
    const std::size_t degree = graph.arc_count();
    LiveCounts counts{std::vector<double>(degree), std::vector<double>(degree)};
    Picks picks(sampling.run.memory);
    std::vector<Waiting> centres(10);
    std::vector<std::size_t> live_in(degree + 2);
    for (std::size_t draw = 0; draw < draws;) {
        for (std::uint32_t tag = 0; tag < centres.size(); ++tag) {
            centres[tag] = {Luck(7, draw + tag), 0, tag};
        }
        sampling.live_arcs->draw(centres, picks);
        std::ranges::sort(std::span(picks.found.data(), picks.size), {}, &Pick::tag);
        for (std::size_t head = 0, pick = 0; head < centres.size(); ++head) {
            ++draw;
            double live = 0;
            for (; pick < picks.size && picks.found[pick].tag == head; ++pick) {
                const NodeId tail = picks.found[pick].node;
                if (std::exchange(live_in[tail], draw) != draw) {
                    ++live;
                    ++counts.single[tail - 1];
                    counts.joint[tail - 1] += live_in[tail + 1] == draw ? 1 : 0;
                    counts.joint[std::max(tail, 2U) - 2] += live_in[tail - 1] == draw ? 1 : 0;
                }
            }
            counts.live.add(live);
        }
    }
    return counts;
}

/// Holds each arc's and each neighbouring pair's frequency, and their sums, to the model.
void check_star(const std::vector<double>& chances, Model model, const std::string& probability) {
    const double expected_live = std::reduce(chances.begin(), chances.end());
    if (model == Model::lt && expected_live > 1 + 1e-9) {
        return;
    }
    INFO("degree ", chances.size(), " p ", chances[0], " model ", static_cast<int>(model), " ",
         probability);
    const double draws = 10 * std::floor(3e4 / (1 + expected_live / 5));
    const LiveCounts counts = count_live_arcs(graph_of(star(chances), probability), model,
                                              static_cast<std::size_t>(draws));
    std::size_t wrong = 0;
    double variance = 0;
    for (std::size_t arc = 0; arc < chances.size(); ++arc) {
        const double next = model == Model::ic && arc + 1 < chances.size() ? chances[arc + 1] : 0;
        for (const auto& [count, chance] : {std::pair(counts.single[arc], chances[arc]),
                                            std::pair(counts.joint[arc], chances[arc] * next)}) {
            wrong += std::abs(count / draws - chance) > frequency_tolerance(chance, draws) ? 1 : 0;
        }
        variance += chances[arc] * (1 - chances[arc]);
    }
    CHECK(wrong == 0);
    variance = model == Model::ic ? variance : std::abs(expected_live * (1 - expected_live));
    CHECK(std::abs(counts.live.mean() - expected_live) <=
          5 * std::sqrt(variance / draws) + 4 / draws);
    // Arcs that were not independent, or a count without its tail, would show in the variance.
    CHECK(std::abs(counts.live.variance() - variance) <=
          5 * std::sqrt((2 * variance * variance + variance) / draws) + 4 / draws);
}

std::vector<Entry> sorted(std::span<const Entry> sample) {
    std::vector<Entry> entries(sample.begin(), sample.end());
    std::ranges::sort(entries);
    return entries;
}

} // namespace

TEST_CASE("arcs of equal probability are live as often as they should be - alone and in pairs") {
    for (const Model model : models) {
        for (const std::size_t degree : {1, 2, 10'000}) {
            check_star(std::vector(degree, 1 / static_cast<double>(degree)), model, "wc");
            for (const char* text : {"0", "0.00002", "0.003", "0.3", "0.5", "0.999", "1"}) {
                check_star(std::vector(degree, std::stod(text)), model, text);
            }
        }
        check_star(std::vector(70'000, 1 / 70'000.0), model, "wc");
    }
}

TEST_CASE("arcs of unequal probability are live as often as they should be - alone and in pairs") {
    const std::vector<std::vector<double>> patterns{
        {0.0001, 0.999}, {1, 0},           {0.3, 0.55},          {1e-6, 1e-4, 0, 5e-5},
        {0.999, 1, 0.7}, {0.01, 0.5, 0.9}, {0.001, 0.0002, 0.01}};
    for (const Model model : models) {
        for (const std::size_t degree : {1, 2, 10'000}) {
            for (const std::vector<double>& pattern : patterns) {
                std::vector<double> chances(degree);
                for (std::size_t arc = 0; arc < degree; ++arc) {
                    chances[arc] = pattern[arc % pattern.size()];
                }
                check_star(chances, model, {});
            }
        }
    }
}

TEST_CASE("the batched and the plain sampler draw the same samples equally often") {
    constexpr std::size_t draws = 60'000;
    const std::vector<AudienceMember> audience{{0, 2}, {1, 0.5}, {2, 1}, {4, 3}};
    const std::vector<std::tuple<const char*, Bulk, Campaign>> settings{
        {"", no_quota, {}},      {"wc", no_quota, {}}, {"", 2, {}},
        {"wc", 3, {}},           {"0.55", 3, {}},      {"", 3, {.audience = audience, .rounds = 2}},
        {"wc", 2, {.rounds = 1}}};
    Random random(11);
    for (const Model model : models) {
        for (const SampleKind kind :
             {SampleKind::arc, SampleKind::weighted_node, SampleKind::uniform_node}) {
            for (const auto& [probability, quota, campaign] : settings) {
                if (model == Model::lt && probability[0] == '0') {
                    continue;
                }
                Sampling sampling(graph_of(random_arcs(random, 5, 11, model), probability), model,
                                  kind, 1, campaign);
                Pool pool(sampling.run, sampling.source, Purpose::selection, quota);
                pool.grow_to(draws);
                const std::vector<std::uint32_t> bulks = node_bulks(sampling);
                std::map<std::vector<Entry>, std::array<double, 2>> seen;
                for (const Batch& batch : pool.batches()) {
                    for (std::uint32_t sample = 0; sample < batch.size; ++sample) {
                        ++seen[sorted(batch[sample])][0];
                    }
                }
                const Roots roots(sampling.scope, kind, sampling.run.workers, sampling.run.memory);
                PlainSampler plain(sampling.scope, model, roots);
                for (std::size_t draw = 0; draw < draws; ++draw) {
                    ++seen[sorted(plain.draw_clipped(Luck(11, draw), bulks, quota))][1];
                }
                for (const auto& [sample, counts] : seen) {
                    CHECK(std::abs(counts[0] - counts[1]) <= 5 * std::sqrt(counts[0] + counts[1]));
                }
            }
        }
    }
}

TEST_CASE("where every arc is certain or dead the parts are exactly the reachable sets") {
    Random random(12);
    oracle::Arcs arcs = random_arcs(random, 3000, 7000, Model::ic);
    for (oracle::Arc& arc : arcs) {
        arc.probability = arc.probability > 0.4 ? 1 : 0;
    }
    for (std::size_t root = 0; root < 40; ++root) {
        for (std::size_t arc = 0; arc < arcs.size(); ++arc) {
            arcs[arc].strength = arc == root * 173 ? 1 : 0;
        }
        Sampling sampling(graph_of(arcs), Model::ic, SampleKind::arc);
        Pool pool(sampling.run, sampling.source, Purpose::selection);
        pool.grow_to(20);
        const Roots roots(sampling.scope, SampleKind::arc, sampling.run.workers,
                          sampling.run.memory);
        PlainSampler plain(sampling.scope, Model::ic, roots);
        const Batch last = pool.batches().back();
        CHECK(sorted(last[last.size - 1]) == sorted(plain.draw(Luck(12, 0))));
    }
}

TEST_CASE("root arcs are drawn in proportion to their strength") {
    constexpr std::size_t draws = 400'000;
    // Long runs of nodes without in-arcs, and of arcs without strength, try the searches.
    oracle::Arcs arcs;
    for (unsigned tail = 0; tail < 600; ++tail) {
        const double strength = tail % 100 < 60 ? 0 : 1 + tail % 7;
        arcs.push_back(
            {tail, tail % 5 == 0 ? 600 + tail : (tail + 200) % 600 / 200 * 200, 0, strength});
    }
    for (const bool equal : {false, true}) {
        for (oracle::Arc& arc : arcs) {
            arc.strength = equal ? 2 : arc.strength;
        }
        Sampling sampling(graph_of(arcs), Model::ic, SampleKind::arc);
        const Roots roots(sampling.scope, SampleKind::arc, sampling.run.workers,
                          sampling.run.memory);
        std::vector<Pick> ends(2 * draws);
        for (std::uint32_t side = 0; side < ends.size(); ++side) {
            ends[side].tag = side;
        }
        std::vector<Luck> samples(draws);
        SampleStream stream{Purpose::selection};
        sampling.source.take(stream, draws)(0, samples);
        roots.draw(samples, ends);
        std::map<std::pair<NodeId, NodeId>, double> seen;
        for (std::size_t draw = 0; draw < draws; ++draw) {
            ++seen[{ends[2 * draw].node, ends[2 * draw + 1].node}];
        }
        for (const oracle::Arc& arc : arcs) {
            const double share = arc.strength / sampling.graph.total_activity();
            const double count = seen[{*sampling.graph.find(std::to_string(arc.tail)),
                                       *sampling.graph.find(std::to_string(arc.head))}];
            CHECK(std::abs(count / draws - share) <= frequency_tolerance(share, draws));
        }
        CHECK(seen.size() == arcs.size());
    }
}

TEST_CASE("every instruction set gives the same answer") {
    const Strategy strategy = Strategy::personal(example_graph());
    const std::string expected = answer_of(solve(strategy, {.samples = 3000}));
    for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
        hwy::SetSupportedTargetsForTest(target);
        CHECK(answer_of(solve(strategy, {.samples = 3000})) == expected);
    }
    hwy::SetSupportedTargetsForTest(0);
}

} // namespace actimax::test
