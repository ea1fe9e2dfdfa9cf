#include "fixtures.hpp"

#include <fmt/format.h>
#include <oneapi/tbb/global_control.h>

#include <algorithm>
#include <set>

namespace actimax::test {
namespace {

/// Lets tests ask for more threads than there are cores.
const tbb::global_control thread_limit(tbb::global_control::max_allowed_parallelism, 8);

std::vector<Action> random_actions(Random& random, NodeId nodes, unsigned count,
                                   NodeId most_targets) {
    std::vector<Action> actions;
    for (unsigned number = 0; number < count; ++number) {
        Action action{.name = fmt::format("action {}", number),
                      .cap = 0.5 * static_cast<double>(1 + random.below(3))};
        std::set<NodeId> targeted;
        for (std::uint64_t left = 1 + random.below(most_targets); left > 0; --left) {
            targeted.insert(static_cast<NodeId>(random.below(nodes)));
        }
        for (const NodeId node : targeted) {
            action.targets.push_back(
                {node, static_cast<Curve>(random.below(3)), 0.05 + 0.6 * random.unit()});
        }
        actions.push_back(action);
    }
    return actions;
}

/// The actions' efforts add up before they take effect, and node 0 may join in for nothing.
double pooled_effort(const std::vector<Action>& actions, NodeId node,
                     std::span<const double> amounts) {
    double effort = node == 0 ? 0.04 : 0;
    for (std::size_t action = 0; action < actions.size(); ++action) {
        for (const Target& target : actions[action].targets) {
            effort += target.node == node ? target.rate * amounts[action] : 0;
        }
    }
    return std::min(1.0, std::sqrt(effort));
}

} // namespace

Graph graph_of(const oracle::Arcs& arcs, const std::string& probability) {
    std::vector<std::uint64_t> tails;
    std::vector<std::uint64_t> heads;
    std::vector<double> probabilities;
    std::vector<double> strengths;
    for (const oracle::Arc& arc : arcs) {
        tails.push_back(arc.tail);
        heads.push_back(arc.head);
        probabilities.push_back(arc.probability);
        strengths.push_back(arc.strength);
    }
    if (probability.empty()) {
        return build_graph({tails, heads, probabilities, strengths}, {}, {.threads = 1});
    }
    return build_graph({tails, heads, {}, strengths}, {.probability = probability}, {.threads = 1});
}

oracle::Arcs random_arcs(Random& random, unsigned nodes, unsigned arcs, Model model) {
    std::set<std::pair<unsigned, unsigned>> ends;
    for (unsigned turn = 0; turn < nodes || ends.size() < arcs; ++turn) {
        const auto first = static_cast<unsigned>(turn < nodes ? turn : random.below(nodes));
        const auto second = static_cast<unsigned>((first + 1 + random.below(nodes - 1)) % nodes);
        ends.insert(random.below(2) == 0 ? std::pair(first, second) : std::pair(second, first));
    }
    oracle::Arcs result;
    std::vector<double> weight_into(nodes);
    for (const auto& [tail, head] : ends) {
        const double probability = std::clamp(1.2 * random.unit() - 0.1, 0.0, 1.0);
        result.push_back({tail, head, probability, 0.1 + 3 * random.unit()});
        weight_into[head] += probability;
    }
    for (oracle::Arc& arc : result) {
        arc.probability /= model == Model::lt ? std::max(1.0, weight_into[arc.head]) : 1;
    }
    return result;
}

oracle::Arcs hub_arcs(Random& random, unsigned nodes, double probability) {
    oracle::Arcs arcs = random_arcs(random, nodes, nodes, Model::ic);
    for (unsigned extra = 0; extra < nodes; ++extra) {
        const auto hub = static_cast<unsigned>(random.below(1 + random.below(12)));
        arcs.push_back({hub, static_cast<unsigned>(12 + random.below(nodes - 12)), 0});
    }
    for (oracle::Arc& arc : arcs) {
        arc.probability = probability * random.unit();
    }
    return arcs;
}

std::vector<double> Offering::h_of(const Plan& plan) const {
    std::vector<double> amounts(names.size());
    for (const auto& [action, amount] : plan) {
        amounts.at(std::ranges::find(names, action) - names.begin()) = amount;
    }
    return h(amounts);
}

std::vector<double> Offering::h_of_steps(const std::vector<unsigned>& steps) const {
    std::vector<double> amounts(steps.size());
    std::ranges::transform(steps, amounts.begin(), [&](unsigned count) { return count * step; });
    return h(amounts);
}

double chance_of(const Target& target, double amount) {
    const double y = std::min(1.0, target.rate * amount);
    if (target.curve == Curve::geometric) {
        return 1 - std::pow(1 - target.rate, amount);
    }
    return target.curve == Curve::linear ? y : 2 * y - y * y;
}

Offering random_offering(Random& random, const Graph& graph, Kind kind, unsigned count) {
    const NodeId nodes = graph.node_count();
    std::vector<Action> actions;
    Offering offering{Strategy::personal(graph), kind == Kind::seeds ? 1 : 0.5};
    if (kind == Kind::personal || kind == Kind::seeds) {
        for (NodeId node = 0; node < nodes; ++node) {
            const Curve curve = kind == Kind::seeds ? Curve::linear : Curve::quadratic;
            actions.push_back({graph.label(node), {{node, curve}}, 1});
        }
        offering.strategy = kind == Kind::seeds ? Strategy::seeds(graph) : offering.strategy;
    } else {
        actions = random_actions(random, nodes, count, kind == Kind::one_node ? 1 : 3 + nodes / 10);
        const auto h = [actions](NodeId node, std::span<const double> amounts) {
            return pooled_effort(actions, node, amounts);
        };
        offering.strategy = kind == Kind::custom ? Strategy::custom(graph, actions, h)
                                                 : Strategy::independent(graph, actions);
    }
    for (const Action& action : actions) {
        offering.names.push_back(action.name);
        offering.capacities.push_back(static_cast<unsigned>(action.cap / offering.step));
    }
    offering.h = [actions, nodes, kind](const std::vector<double>& amounts) {
        std::vector<double> h(nodes);
        for (std::size_t action = 0; action < actions.size(); ++action) {
            for (const Target& target : actions[action].targets) {
                h[target.node] =
                    1 - (1 - h[target.node]) * (1 - chance_of(target, amounts[action]));
            }
        }
        for (NodeId node = 0; kind == Kind::custom && node < nodes; ++node) {
            h[node] = pooled_effort(actions, node, amounts);
        }
        return h;
    };
    return offering;
}

Sampling::Sampling(Graph sampled, Model model, SampleKind kind, unsigned threads,
                   const Campaign& campaign, const Tuning& policy)
    : graph(std::move(sampled)), control{.threads = threads}, tuning(policy),
      run(control, 0, tuning), scope(graph.data(), campaign),
      live_arcs(make_live_arcs(graph.data(), model, run.workers, run.memory)),
      source(run, scope, *live_arcs, kind, 1) {}

Selection Sampling::select(const Lattice& lattice, const std::vector<Quantity>& quantities,
                           const Pool& pool, const Probes& probes, double tolerance) {
    Selector selector(run, lattice, quantities, tolerance);
    return actimax::select(run, selector, pool, probes);
}

std::vector<Seed> seeds_of(const std::vector<double>& h) {
    std::vector<Seed> seeds;
    for (NodeId node = 0; node < h.size(); ++node) {
        if (h[node] > 0) {
            seeds.push_back({node, h[node]});
        }
    }
    return seeds;
}

std::vector<std::uint32_t> node_bulks(const Sampling& sampling) {
    std::vector<std::uint32_t> bulks(sampling.graph.node_count());
    for (NodeId node = 0; node < bulks.size(); ++node) {
        sampling.live_arcs->find_bulks(std::array{Pick{node}}, &bulks[node]);
    }
    return bulks;
}

double pool_sum(const Pool& pool, Quantity quantity, const std::vector<double>& h) {
    double no_seed = 1;
    for (const double chance : h) {
        no_seed *= 1 - chance;
    }
    double sum = static_cast<double>(pool.flooded()) * (1 - no_seed);
    for (const Batch& batch : pool.batches()) {
        for (std::uint32_t sample = 0; sample < batch.size; ++sample) {
            std::array<double, 4> unseeded{1, 1, 1, 1};
            for (const Entry entry : batch[sample]) {
                unseeded[part_of(entry)] *= 1 - h[node_of(entry)];
            }
            const auto [unused, a, b, c] = unseeded;
            const std::array sides{1.0, a + b - a * b, (a + b) / 2};
            sum += 1 - c * sides[static_cast<std::size_t>(quantity)];
        }
    }
    return sum;
}

std::string answer_of(const Solution& solution) {
    std::string text = fmt::format(
        "{} [{} {}] {} {} {} {} {}\n", solution.value.estimate, solution.value.low,
        solution.value.high, solution.guarantee.ratio, solution.guarantee.optimum_at_most,
        solution.samples_drawn, solution.sample_entries, solution.chosen);
    for (const Candidate& candidate : solution.candidates) {
        text += fmt::format("{} {} {} {}:", candidate.name, candidate.lower_bound, candidate.value,
                            candidate.upper_bound);
        for (const auto& [action, amount] : candidate.plan) {
            text += fmt::format(" {}={}", action, amount);
        }
        text += '\n';
    }
    for (const auto& [action, spent, value] : solution.steps) {
        text += fmt::format("{} {} {}\n", action, spent, value);
    }
    if (const std::optional<Interval> given = solution.given) {
        text += fmt::format("{} [{} {}]", given->estimate, given->low, given->high);
    }
    return text;
}

} // namespace actimax::test
