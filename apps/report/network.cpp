#include "report/network.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <queue>
#include <tuple>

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

/// Steps between looks at the clock: a few milliseconds, so that a small graph keeps its picture.
constexpr std::size_t steps_between_checks = std::size_t{1} << 17U;

/// The greatest few of any number of items.
template <typename Item> class Greatest {
public:
    explicit Greatest(std::size_t most) : most_(most) {}

    void offer(const Item& item) {
        if (items_.size() < most_ || items_.back() < item) {
            items_.insert(
                std::ranges::find_if(items_, [&](const Item& kept) { return kept < item; }), item);
            items_.resize(std::min(items_.size(), most_));
        }
    }

    /// The greatest first.
    [[nodiscard]] const std::vector<Item>& items() const { return items_; }

private:
    std::size_t most_;
    std::vector<Item> items_;
};

/// What the plans give a node, or an action that has several targets.
struct Funding {
    const std::string* action = nullptr;
    NodeId node = 0;
    double amount = 0;
    double given = 0;

    /// Actions by name, and then nodes.
    [[nodiscard]] std::tuple<bool, std::string_view, NodeId> key() const {
        return {action == nullptr, action != nullptr ? std::string_view(*action) : "", node};
    }
};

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
    Selection(const Strategy& strategy, const Plan& plan, const Campaign& campaign,
              std::span<const NodeReach> reach, const std::function<void()>& check)
        : strategy_(strategy), graph_(strategy.graph()), reach_(reach), check_(check),
          places_(graph_.node_count(), none), in_audience_(graph_.node_count(), !campaign.audience),
          first_ways_(reach.size(), none) {
        for (NodeId place = 0; place < reach.size(); ++place) {
            step();
            places_[reach[place].node] = place;
        }
        for (const NodeId node : campaign.active) {
            places_[node] = over;
        }
        if (campaign.audience) {
            for (const auto [node, weight] : *campaign.audience) {
                in_audience_[node] = weight > 0;
            }
        }
        find_sources();
        fundings_.reserve(plan.size() + (campaign.given ? campaign.given->size() : 0));
        fund(plan, &Funding::amount);
        if (campaign.given) {
            fund(*campaign.given, &Funding::given);
        }
        merge_fundings();
    }

    Network grow() {
        network_.funded = fundings_.size();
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
                add(funding_of(lead.node), tree).parent = lead.from;
                ++tree.size;
            }
        }
        add_other_links();
        return std::move(network_);
    }

private:
    static constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();
    static constexpr std::uint32_t over = none - 1; ///< The place of a node that is active already.

    /// One of a node's likeliest arcs in, as an entry in the list of its tail.
    struct Way {
        double chance;
        NodeId head;
        std::uint32_t next;
    };

    void step() {
        if (++steps_ % steps_between_checks == 0) {
            check_();
        }
    }

    /// An action with one target stands for that node.
    void fund(const Plan& plan, double Funding::* account) {
        for (const auto& [action, amount] : plan) {
            step();
            const std::vector<Target> targets = strategy_.targets(action);
            if (amount > 0 && std::ranges::any_of(targets, [&](const Target& target) {
                    return places_[target.node] != over;
                })) {
                fundings_.push_back(targets.size() == 1 ? Funding{.node = targets[0].node}
                                                        : Funding{.action = &action});
                fundings_.back().*account = amount;
            }
        }
    }

    void merge_fundings() {
        std::ranges::sort(fundings_, [this](const Funding& a, const Funding& b) {
            step();
            return a.key() < b.key();
        });
        std::size_t kept = 0;
        for (const Funding& funding : fundings_) {
            if (kept > 0 && fundings_[kept - 1].key() == funding.key()) {
                fundings_[kept - 1].amount += funding.amount;
                fundings_[kept - 1].given += funding.given;
            } else {
                fundings_[kept++] = funding;
            }
        }
        fundings_.resize(kept);
    }

    [[nodiscard]] NodeReach reach_of(NodeId node) const {
        return places_[node] < over ? reach_[places_[node]] : NodeReach{.node = node};
    }

    [[nodiscard]] Lead lead_to(NodeId node, double chance) const {
        return {chance * (in_audience_[node] ? 1 : outsider_appeal), chance, node};
    }

    /// A tail that turns active later than its head owes much of its chance to that head.
    void find_sources() {
        std::size_t arcs_read = 0;
        ways_.reserve(sources_a_node * std::min(reach_.size(), most_arcs_read));
        for (auto head = reach_.begin(); head != reach_.end() && arcs_read < most_arcs_read;
             ++head) {
            if (places_[head->node] == over) {
                continue;
            }
            Greatest<std::tuple<bool, double, NodeId>> sources(sources_a_node);
            for (const auto [tail, probability] : graph_.arcs_into(head->node)) {
                step();
                const NodeReach from = reach_of(tail);
                if (from.active * probability > 0) {
                    sources.offer({from.round < head->round, from.active * probability, tail});
                }
                ++arcs_read;
            }
            for (const auto& [earlier, chance, tail] : sources.items()) {
                std::uint32_t& first = first_ways_[places_[tail]];
                ways_.push_back({chance, head->node, first});
                first = static_cast<std::uint32_t>(ways_.size() - 1);
            }
        }
    }

    [[nodiscard]] Funding funding_of(NodeId node) const {
        const Funding nothing{.node = node};
        const auto found = std::ranges::lower_bound(fundings_, nothing.key(), {}, &Funding::key);
        return found != fundings_.end() && found->node == node ? *found : nothing;
    }

    template <typename Visit> void for_leads_from(const Funding& source, Visit visit) {
        if (source.action != nullptr) {
            for (const Target& target : strategy_.targets(*source.action)) {
                step();
                if (const NodeReach reach = reach_of(target.node); reach.seeded > 0) {
                    visit(lead_to(target.node, reach.active));
                }
            }
        } else if (const NodeId place = places_[source.node]; place < over) {
            for (std::uint32_t way = first_ways_[place]; way != none; way = ways_[way].next) {
                step();
                visit(lead_to(ways_[way].head, ways_[way].chance));
            }
        }
    }

    /// Makes roots of the largest amounts, new before given, and then of those that lead to most.
    void plant() {
        Greatest<std::tuple<double, double, double, std::ptrdiff_t>> roots(most_roots);
        for (std::ptrdiff_t place = 0; place < std::ssize(fundings_); ++place) {
            const Funding& funding = fundings_[place];
            double appeal = 0;
            for_leads_from(funding, [&](const Lead& lead) { appeal += lead.appeal; });
            roots.offer({funding.amount, funding.given, appeal, -place});
        }
        for (const auto& [amount, given, appeal, minus_place] : roots.items()) {
            add(fundings_[-minus_place], trees_.emplace_back());
        }
    }

    Network::Vertex& add(const Funding& source, Tree& tree) {
        // Each lead that is followed ends at another vertex, so a hub's others are never needed.
        Greatest<Lead> leads(most_vertices);
        for_leads_from(source, [&](const Lead& lead) { leads.offer(lead); });
        for (Lead lead : leads.items()) {
            lead.from = network_.vertices.size();
            tree.leads.push(lead);
        }
        Network::Vertex vertex{.amount = source.amount, .given = source.given};
        if (source.action != nullptr) {
            vertex.label = *source.action;
        } else {
            vertex.label = graph_.label(source.node);
            vertex.reach = reach_of(source.node);
            vertex.in_audience = in_audience_[source.node];
            drawn_[source.node] = network_.vertices.size();
        }
        return network_.vertices.emplace_back(std::move(vertex));
    }

    void add_other_links() {
        std::vector<Network::Link>& links = network_.other_links;
        for (const auto& [node, head] : drawn_) {
            for (const auto [tail, probability] : graph_.arcs_into(node)) {
                step();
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
    const std::function<void()>& check_;
    std::size_t steps_ = 0;
    std::vector<NodeId> places_; ///< In `reach_`.
    std::vector<bool> in_audience_;
    std::vector<std::uint32_t> first_ways_; ///< By their tail's place.
    std::vector<Way> ways_;
    std::vector<Funding> fundings_; ///< In the order of their keys.
    std::vector<Tree> trees_;
    std::map<NodeId, std::size_t> drawn_; ///< Each with its vertex.
    Network network_;
};

} // namespace

Network select_network(const Strategy& strategy, const Plan& plan, const Campaign& campaign,
                       std::span<const NodeReach> reach, const std::function<void()>& check) {
    return Selection(strategy, plan, campaign, reach, check).grow();
}

} // namespace actimax::app
