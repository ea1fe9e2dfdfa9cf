#include "core/graph/graph_data.hpp"

#include <actimax/error.hpp>

namespace actimax {
namespace {

void check_node(const GraphData& graph, NodeId node) {
    if (node >= graph.node_count) {
        throw InputError("the graph has no node number " + std::to_string(node));
    }
}

} // namespace

Graph::Graph(std::shared_ptr<const GraphData> data) : data_(std::move(data)) {}

NodeId Graph::node_count() const {
    return data_->node_count;
}

std::uint64_t Graph::arc_count() const {
    return data_->arc_count();
}

double Graph::total_activity() const {
    return data_->total_activity;
}

std::string Graph::label(NodeId node) const {
    check_node(*data_, node);
    return data_->labels[node];
}

std::optional<NodeId> Graph::find(std::string_view label) const {
    return data_->labels.find(label);
}

const GraphInfo& Graph::info() const {
    return data_->info;
}

std::vector<InArc> Graph::arcs_into(NodeId node) const {
    check_node(*data_, node);
    std::vector<InArc> arcs;
    arcs.reserve(data_->in_degree(node));
    for (ArcId arc = data_->in_offsets[node]; arc < data_->in_offsets[node + 1]; ++arc) {
        arcs.push_back({data_->tails[arc], data_->probability(Model::ic, node, arc)});
    }
    return arcs;
}

} // namespace actimax
