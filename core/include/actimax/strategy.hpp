#pragma once

#include <actimax/graph.hpp>

#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace actimax {

/// An amount spent on one action.
struct Allocation {
    std::string action;
    double amount = 0;

    friend bool operator==(const Allocation&, const Allocation&) = default;
};

/// Actions that a plan leaves out get nothing.
using Plan = std::vector<Allocation>;

/// The chance that an amount x seeds a node. With y = min(1, rate x):
enum class Curve : std::uint8_t {
    linear,    ///< y
    quadratic, ///< 2y - y^2
    geometric, ///< 1 - (1 - rate)^x, for a rate of at most 1
};

/// One node that an action reaches, and how that node answers.
struct Target {
    NodeId node = 0;
    Curve curve = Curve::linear;
    double rate = 1;
};

/// Something to spend on.
struct Action {
    std::string name;
    std::vector<Target> targets;
    double cap = std::numeric_limits<double>::infinity(); ///< The most that it may be given.
};

/// h_u(x): the chance that `node` becomes a seed, given every action's amount.
/// It must be monotone and DR-submodular, and depend only on the actions that target the node.
using SeedProbability = std::function<double(NodeId node, std::span<const double> amounts)>;

struct StrategyData;

/// The actions on offer in one graph, and how spending on them seeds its nodes.
/// It never changes, and copies share their storage.
class Strategy {
public:
    /// One action a node, named by its label: h = 2x - x^2, up to x = 1.
    static Strategy personal(const Graph& graph);

    /// One action a node, named by its label: h = x, up to x = 1, in steps of 1 by default.
    static Strategy seeds(const Graph& graph);

    /// Each action tries its targets independently of the other actions.
    static Strategy independent(const Graph& graph, std::vector<Action> actions);

    /// The caller's own h, which gets the amounts in the order of `actions` and is called from
    /// one thread at a time in each solve. The targets' curves and rates are not used.
    static Strategy custom(const Graph& graph, std::vector<Action> actions, SeedProbability h);

    [[nodiscard]] const Graph& graph() const;
    [[nodiscard]] double default_step() const;

    /// The amount that fills an action (infinite if none does), or nothing for an unknown name.
    [[nodiscard]] std::optional<double> full_amount(std::string_view action) const;

    /// The most that an action may be given (infinite without a cap), or nothing likewise.
    [[nodiscard]] std::optional<double> cap(std::string_view action) const;

    /// In the order of their nodes; none for an unknown name.
    [[nodiscard]] std::vector<Target> targets(std::string_view action) const;

    /// For the library's use.
    [[nodiscard]] const StrategyData& data() const { return *data_; }

private:
    explicit Strategy(std::shared_ptr<const StrategyData> data);

    std::shared_ptr<const StrategyData> data_;
};

} // namespace actimax
