#pragma once

// One reader a format, each in a file of its own. Those with one entry a row read only their
// opening, and return the layout by which the rest can be parsed in parallel.

#include "core/io/assembly/arc_table.hpp"
#include "core/io/formats/rows.hpp"
#include "core/io/text/input.hpp"

#include <optional>
#include <string>

namespace actimax {

/// The name of a text's format: by its content if that tells, or else by the file's extension.
/// Adds to `notices` if the text could be an edge list as well.
std::string detect_format(Input& input, const std::string& file_name,
                          std::vector<Message>& notices);

/// What the user has said of an edge list; what is left open is detected.
struct TableOptions {
    std::optional<bool> has_header;
    std::optional<bool> has_size_line;
    std::string ends;
};

RowLayout open_edge_list(Input& input, const TableOptions& options, ArcTable& table);
/// For a further part of the edge list that has `layout`.
RowLayout open_next_part(Input& input, RowLayout layout);
RowLayout open_matrix_market(Input& input, ArcTable& table);

/// With `relations`, it is Cytoscape's SIF, which has a kind of tie after each line's node.
void read_adjacency_list(Input& input, bool relations, ArcTable& table);
void read_matrix(Input& input, std::optional<bool> has_header, ArcTable& table);
void read_metis(Input& input, ArcTable& table);
void read_pajek(Input& input, ArcTable& table);

// `labels` is the attribute that names the nodes; if it is empty, the format decides.
void read_gml(Input& input, const std::string& labels, ArcTable& table);
void read_graphml(Input& input, const std::string& labels, ArcTable& table);
void read_gexf(Input& input, const std::string& labels, ArcTable& table);
void read_node_link(Input& input, const std::string& labels, ArcTable& table);

/// Whether a text starts as a square table of numbers does, with or without the nodes' names.
bool looks_like_matrix(Input& input);

} // namespace actimax
