#pragma once

// The few hundred nodes of a graph that show what a plan does.

#include <actimax/solve.hpp>

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace actimax::app {

struct Network {
    /// A node of the graph, or a funded action that has several targets.
    struct Vertex {
        std::string label;
        std::string name;               ///< From the table of people, if that has one.
        std::optional<NodeReach> reach; ///< An action has none.
        double amount = 0;              ///< From the plan.
        double given = 0;               ///< From the given plan.
        bool in_audience = true;
        /// The earlier vertex that most likely reaches it. The funded ones start without.
        std::optional<std::size_t> parent;

        [[nodiscard]] const std::string& shown() const { return name.empty() ? label : name; }
        [[nodiscard]] double funding() const { return amount + given; }
    };

    /// An arc, or the tie from an action to a target.
    struct Link {
        std::size_t tail = 0;
        std::size_t head = 0;
        double chance = 0; ///< That the tail is active and the arc live.
    };

    std::vector<Vertex> vertices;
    std::vector<Link> links;       ///< From each parent.
    std::vector<Link> other_links; ///< The likeliest of the other arcs between the vertices.
    std::size_t funded = 0;        ///< Funded nodes and actions, shown or not.
    std::uint64_t runs = 0;        ///< The cascades that the chances come from.
};

/// Starts from the best funded, and adds those whom each most likely reaches. The campaign's active
/// nodes are left out, since they neither win nor can be won. `reach` is `Evaluation::nodes`, and
/// this takes less memory than its simulation has given back. In a large graph it calls `check` now
/// and then, which may throw to end it.
Network select_network(const Strategy& strategy, const Plan& plan, const Campaign& campaign,
                       std::span<const NodeReach> reach, const std::function<void()>& check);

} // namespace actimax::app
