#include "parallel/load/text_reader.hpp"

#include "parallel/load/stages.hpp"

#include <fmt/format.h>

namespace actimax {
namespace {

template <typename Answer> std::optional<bool> answer_of(Answer answer) {
    return answer == Answer::detect ? std::nullopt : std::optional(answer == Answer::yes);
}

} // namespace

void check_options_apply(const std::string& format, const LoadOptions& options) {
    const auto refuse = [&](const std::string& option, std::string_view use) {
        throw Fault(
            mention(option) +
            fmt::format(" is for {}, but the format here is {}; leave it out", use, format));
    };
    if (!options.ends.empty() && format != "edges") {
        refuse("ends", "edge lists");
    }
    if (!options.labels.empty() && !is_one_of(format, {"gml", "graphml", "gexf", "json"})) {
        refuse("labels", "GraphML, GML, GEXF and JSON");
    }
}

TextReader::TextReader(const LoadOptions& options, const Weighting& weighting,
                       bool keep_all_columns, Loading& loading)
    : table(loading.memory, weighting, keep_all_columns), options_(options), loading_(loading),
      format_(options.format == "xlsx" ? "auto" : options.format),
      table_options_{answer_of(options.header), answer_of(options.size_line), options.ends} {}

void TextReader::read(Input& input, const std::string& name) {
    if (format_ == "auto") {
        std::vector<Message> doubts;
        format_ = detect_format(input, name, doubts);
        // Whoever names the ends has rows of arcs, whatever else they resemble.
        if (!options_.ends.empty() && is_one_of(format_, {"adjlist", "sif", "matrix"})) {
            format_ = "edges";
        } else {
            table.notices.insert(table.notices.end(), doubts.begin(), doubts.end());
        }
    }
    check_options_apply(format_, options_);
    if (format_ == "edges") {
        layout_ = layout_ ? open_next_part(input, *layout_)
                          : open_edge_list(input, table_options_, table);
        read_rows(input, *layout_, table, loading_);
    } else if (format_ == "adjlist" || format_ == "sif") {
        read_adjacency_list(input, format_ == "sif", table);
    } else if (format_ == "matrix") {
        read_matrix(input, table_options_.has_header, table);
    } else if (format_ == "mtx") {
        read_rows(input, open_matrix_market(input, table), table, loading_);
    } else if (format_ == "metis") {
        read_metis(input, table);
    } else if (format_ == "pajek") {
        read_pajek(input, table);
    } else if (format_ == "gml") {
        read_gml(input, options_.labels, table);
    } else if (format_ == "graphml") {
        read_graphml(input, options_.labels, table);
    } else if (format_ == "gexf") {
        read_gexf(input, options_.labels, table);
    } else if (format_ == "json") {
        read_node_link(input, options_.labels, table);
    } else {
        throw Fault("this is not a binary graph; leave out " + mention("format"));
    }
}

void TextReader::read_part(Input& input, const std::string& name) {
    if (input.peek(1).empty()) {
        return;
    }
    // No part's first line counts the arcs of all.
    table_options_.has_size_line = table_options_.has_size_line.value_or(false);
    read(input, name);
    if (!is_one_of(format_, {"edges", "adjlist", "sif"})) {
        throw Fault("a graph in the format " + format_ +
                    " cannot come in parts; choose one file with " + mention("member"));
    }
}

} // namespace actimax
