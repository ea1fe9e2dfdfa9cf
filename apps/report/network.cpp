#include "report/network.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <queue>
#include <tuple>
#include <unordered_map>

namespace actimax::app {
namespace {

// What stays legible at the width of a page.
constexpr std::size_t most_vertices = 280;
constexpr std::size_t most_roots = 50;
constexpr std::size_t most_other_links = 160;

/// Keeps the search for sources to a fraction of a second in a graph of any size.
constexpr std::size_t most_arcs_read = 4'000'000;
/// A node is drawn under one of its likeliest few sources, or not at all.
constexpr std::size_t sources_a_node = 3;
/// The audience is drawn first, and others where they lead to it or nothing better is left.
constexpr double outsider_appeal = 0.25;

/// A way to a node that is not drawn yet.
struct Lead {
    double appeal = 0;
    double chance = 0;
    NodeId node = 0;
    std::size_t from = 0; ///< A vertex.

    friend bool operator<(const Lead& a, const Lead& b) {
        return std::tie(a.appeal, b.from, b.node) < std::tie(b.appeal, a.from, a.node);
    }
};

/// What has grown from one funded vertex.
struct Tree {
    std::priority_queue<Lead> leads;
    double size = 1;

    /// As seats are shared out by votes, so that one hub's followers do not fill the picture.
    [[nodiscard]] double claim() const { return leads.empty() ? -1 : leads.top().appeal / size; }
};

class Selection {
public:
    Selection(const Strategy& strategy, const Campaign& campaign, std::span<const NodeReach> reach)
        : strategy_(strategy), graph_(strategy.graph()), reach_(reach),
          places_(graph_.node_count(), static_cast<NodeId>(reach.size())),
          in_audience_(graph_.node_count(), !campaign.audience) {
        for (NodeId place = 0; place < reach.size(); ++place) {
            places_[reach[place].node] = place;
        }
        if (campaign.audience) {
            for (const auto [node, weight] : *campaign.audience) {
                in_audience_[node] = weight > 0;
            }
        }
        find_sources();
    }

    /// An action with one target stands for that node.
    void fund(const Plan& plan, double Network::Vertex::* account) {
        for (const auto& [action, amount] : plan) {
            if (amount > 0) {
                const std::vector<Target> targets = strategy_.targets(action);
                (targets.size() == 1 ? funded_nodes_[targets[0].node] : funded_actions_[action]).*
                    account += amount;
            }
        }
    }

    Network grow() {
        network_.funded = funded_nodes_.size() + funded_actions_.size();
        plant();
        while (!trees_.empty() && network_.vertices.size() < most_vertices) {
            Tree& tree = *std::ranges::max_element(trees_, {}, &Tree::claim);
            if (tree.leads.empty()) {
                break;
            }
            const Lead lead = tree.leads.top();
            tree.leads.pop();
            if (!drawn_.contains(lead.node)) {
                network_.links.push_back({lead.from, network_.vertices.size(), lead.chance});
                add(vertex_of(lead.node), tree).parent = lead.from;
                ++tree.size;
            }
        }
        add_other_links();
        return std::move(network_);
    }

private:
    [[nodiscard]] NodeReach reach_of(NodeId node) const {
        return places_[node] < reach_.size() ? reach_[places_[node]] : NodeReach{.node = node};
    }

    [[nodiscard]] Lead lead_to(NodeId node, double chance) const {
        return {chance * (in_audience_[node] ? 1 : outsider_appeal), chance, node};
    }

    /// A tail that turns active later than its head owes much of its chance to that head.
    void find_sources() {
        std::size_t arcs_read = 0;
        std::vector<std::tuple<bool, double, NodeId>> sources;
        for (auto head = reach_.begin(); head != reach_.end() && arcs_read < most_arcs_read;
             ++head) {
            sources.clear();
            for (const auto [tail, probability] : graph_.arcs_into(head->node)) {
                const NodeReach from = reach_of(tail);
                if (from.active * probability > 0) {
                    sources.emplace_back(from.round < head->round, from.active * probability, tail);
                }
                ++arcs_read;
            }
            const auto kept = std::span(sources).first(std::min(sources.size(), sources_a_node));
            std::ranges::partial_sort(sources, sources.begin() + std::ssize(kept), std::greater());
            for (const auto& [earlier, chance, tail] : kept) {
                leads_[tail].push_back(lead_to(head->node, chance));
            }
        }
    }

    [[nodiscard]] Network::Vertex vertex_of(NodeId node) const {
        const auto funded = funded_nodes_.find(node);
        Network::Vertex vertex = funded != funded_nodes_.end() ? funded->second : Network::Vertex{};
        vertex.label = graph_.label(node);
        vertex.reach = reach_of(node);
        vertex.in_audience = in_audience_[node];
        return vertex;
    }

    [[nodiscard]] std::vector<Lead> leads_from(const Network::Vertex& vertex) const {
        if (vertex.reach) {
            const auto found = leads_.find(vertex.reach->node);
            return found != leads_.end() ? found->second : std::vector<Lead>{};
        }
        std::vector<Lead> leads;
        for (const Target& target : strategy_.targets(vertex.label)) {
            if (const NodeReach reach = reach_of(target.node); reach.seeded > 0) {
                leads.push_back(lead_to(target.node, reach.active));
            }
        }
        return leads;
    }

    /// Makes roots of the largest amounts, new before given, and then of those that lead to most.
    void plant() {
        std::vector<std::pair<double, Network::Vertex>> funded;
        for (auto [action, vertex] : funded_actions_) {
            vertex.label = action;
            funded.emplace_back(0, std::move(vertex));
        }
        for (const auto& entry : funded_nodes_) {
            funded.emplace_back(0, vertex_of(entry.first));
        }
        for (auto& [appeal, vertex] : funded) {
            for (const Lead& lead : leads_from(vertex)) {
                appeal += lead.appeal;
            }
        }
        std::ranges::stable_sort(funded, std::greater(), [](const auto& entry) {
            return std::tuple(entry.second.amount, entry.second.given, entry.first);
        });
        trees_.resize(std::min(funded.size(), most_roots));
        for (std::size_t root = 0; root < trees_.size(); ++root) {
            add(funded[root].second, trees_[root]);
        }
    }

    Network::Vertex& add(const Network::Vertex& vertex, Tree& tree) {
        for (Lead lead : leads_from(vertex)) {
            lead.from = network_.vertices.size();
            tree.leads.push(lead);
        }
        if (vertex.reach) {
            drawn_[vertex.reach->node] = network_.vertices.size();
        }
        return network_.vertices.emplace_back(vertex);
    }

    void add_other_links() {
        std::vector<Network::Link>& links = network_.other_links;
        for (const auto& [node, head] : drawn_) {
            for (const auto [tail, probability] : graph_.arcs_into(node)) {
                const auto from = drawn_.find(tail);
                if (from != drawn_.end() && from->second != network_.vertices[head].parent &&
                    probability > 0) {
                    links.push_back({from->second, head, reach_of(tail).active * probability});
                }
            }
        }
        std::ranges::stable_sort(links, std::greater(), &Network::Link::chance);
        links.resize(std::min(links.size(), most_other_links));
    }

    const Strategy& strategy_;
    const Graph& graph_;
    std::span<const NodeReach> reach_;
    std::vector<NodeId> places_; ///< In `reach_`, or its size.
    std::vector<bool> in_audience_;
    std::unordered_map<NodeId, std::vector<Lead>> leads_; ///< By their tail.
    std::map<NodeId, Network::Vertex> funded_nodes_;
    std::map<std::string, Network::Vertex> funded_actions_;
    std::vector<Tree> trees_;
    std::map<NodeId, std::size_t> drawn_; ///< Each with its vertex.
    Network network_;
};

} // namespace

Network select_network(const Strategy& strategy, const Plan& plan, const Campaign& campaign,
                       std::span<const NodeReach> reach) {
    Selection selection(strategy, campaign, reach);
    selection.fund(plan, &Network::Vertex::amount);
    selection.fund(campaign.given.value_or(Plan{}), &Network::Vertex::given);
    return selection.grow();
}

} // namespace actimax::app
