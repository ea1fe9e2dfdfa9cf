#include "core/graph/graph_data.hpp"

#include <actimax/error.hpp>

namespace actimax {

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
    if (node >= data_->node_count) {
        throw InputError("the graph has no node number " + std::to_string(node));
    }
    return data_->labels[node];
}

std::optional<NodeId> Graph::find(std::string_view label) const {
    return data_->labels.find(label);
}

const GraphInfo& Graph::info() const {
    return data_->info;
}

} // namespace actimax
