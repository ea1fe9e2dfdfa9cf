#include "report/network_table.hpp"

#include "output/escape.hpp"
#include "output/numbers.hpp"

#include <fmt/format.h>

namespace actimax::app {
namespace {

std::string amount_text(double amount) {
    return amount > 0 ? fmt::format("{:.10g}", amount) : "";
}

} // namespace

std::string tooltip(const Network::Vertex& vertex) {
    return (vertex.name.empty() ? "" : vertex.name + ", ") + vertex.label +
           (vertex.amount > 0 ? ", amount " + amount_text(vertex.amount) : "") +
           (vertex.given > 0 ? ", given " + amount_text(vertex.given) : "") +
           (vertex.reach ? ", active " + percent(vertex.reach->active, 1) : "");
}

Table vertex_table(const Network& network) {
    Table table{
        {"label", "name", "reached through", "amount", "given", "seeded", "active", "mean round"},
        3};
    for (const Network::Vertex& vertex : network.vertices) {
        const NodeReach reach = vertex.reach.value_or(NodeReach{});
        table.rows.push_back(
            {vertex.label, vertex.name,
             vertex.parent ? shortened(network.vertices[*vertex.parent].shown(), 24) : "",
             amount_text(vertex.amount), amount_text(vertex.given),
             reach.seeded > 0 ? percent(reach.seeded, 1) : "",
             vertex.reach ? percent(reach.active, 1) : "",
             reach.active > 0 ? fmt::format("{:.1f}", reach.round) : ""});
    }
    table.drop_empty_columns();
    return table;
}

} // namespace actimax::app
