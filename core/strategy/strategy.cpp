#include "core/strategy/strategy_data.hpp"

#include <actimax/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

namespace actimax {
namespace {

[[noreturn]] void reject(const Action& action, std::string_view fault) {
    throw InputError(fmt::format("action '{}' {}", action.name, fault));
}

/// Checks an action and puts its targets in order.
void normalise(Action& action, const Graph& graph) {
    if (action.targets.empty()) {
        reject(action, "targets no node");
    }
    if (!(action.cap >= 0)) {
        reject(action, fmt::format("has the cap {}; a cap is 0 or more", action.cap));
    }
    std::ranges::sort(action.targets, {}, &Target::node);
    if (action.targets.back().node >= graph.node_count()) {
        reject(action, fmt::format("targets node number {}, but the graph has {} nodes",
                                   action.targets.back().node, graph.node_count()));
    }
    const auto repeat = std::ranges::adjacent_find(action.targets, {}, &Target::node);
    if (repeat != action.targets.end()) {
        reject(action, fmt::format("targets node '{}' twice", graph.label(repeat->node)));
    }
    for (const Target& target : action.targets) {
        if (!std::isfinite(target.rate) || target.rate < 0 ||
            (target.curve == Curve::geometric && target.rate > 1)) {
            reject(action, fmt::format("has the rate {} for node '{}'; a rate is finite and 0 or "
                                       "more, and a geometric one at most 1",
                                       target.rate, graph.label(target.node)));
        }
    }
}

std::shared_ptr<const StrategyData> from_actions(const Graph& graph, std::vector<Action> actions,
                                                 SeedProbability custom) {
    if (actions.empty()) {
        throw InputError("a strategy needs at least one action");
    }
    StrategyData data{.graph = graph, .actions = std::move(actions), .custom = std::move(custom)};
    for (Action& action : data.actions) {
        normalise(action, graph);
        data.one_target_each = data.one_target_each && action.targets.size() == 1;
    }
    if (!data.custom) {
        // By node first, so that `personal` written out gets the same numbers under any names.
        std::ranges::sort(data.actions, {}, [](const Action& action) {
            return std::tie(action.targets.front().node, action.name);
        });
    }
    const auto name_of = [&](ActionId action) -> const std::string& {
        return data.actions[action].name;
    };
    data.by_name.resize(data.actions.size());
    std::iota(data.by_name.begin(), data.by_name.end(), 0);
    std::ranges::sort(data.by_name, {}, name_of);
    const auto repeat = std::ranges::adjacent_find(data.by_name, {}, name_of);
    if (repeat != data.by_name.end()) {
        reject(data.actions[*repeat], "is defined twice");
    }
    return std::make_shared<StrategyData>(std::move(data));
}

} // namespace

Strategy::Strategy(std::shared_ptr<const StrategyData> data) : data_(std::move(data)) {}

Strategy Strategy::personal(const Graph& graph) {
    return Strategy(std::make_shared<StrategyData>(
        StrategyData{.graph = graph, .curve_of_all = Curve::quadratic}));
}

Strategy Strategy::seeds(const Graph& graph) {
    return Strategy(std::make_shared<StrategyData>(
        StrategyData{.graph = graph, .default_step = 1, .curve_of_all = Curve::linear}));
}

Strategy Strategy::independent(const Graph& graph, std::vector<Action> actions) {
    return Strategy(from_actions(graph, std::move(actions), {}));
}

Strategy Strategy::custom(const Graph& graph, std::vector<Action> actions, SeedProbability h) {
    if (!h) {
        throw InputError("a custom strategy needs a function");
    }
    return Strategy(from_actions(graph, std::move(actions), std::move(h)));
}

const Graph& Strategy::graph() const {
    return data_->graph;
}

double Strategy::default_step() const {
    return data_->default_step;
}

std::optional<double> Strategy::full_amount(std::string_view action) const {
    const std::optional<ActionId> found = data_->find(action);
    if (!found) {
        return std::nullopt;
    }
    return std::min(data_->cap(*found), data_->saturation(*found));
}

std::optional<double> Strategy::cap(std::string_view action) const {
    const std::optional<ActionId> found = data_->find(action);
    return found ? std::optional(data_->cap(*found)) : std::nullopt;
}

std::vector<Target> Strategy::targets(std::string_view action) const {
    const std::optional<ActionId> found = data_->find(action);
    std::vector<Target> targets(found ? data_->target_count(*found) : 0);
    for (std::size_t index = 0; found && index < targets.size(); ++index) {
        targets[index] = data_->target(*found, index);
    }
    return targets;
}

} // namespace actimax
