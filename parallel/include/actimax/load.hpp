#pragma once

#include <actimax/control.hpp>
#include <actimax/graph.hpp>
#include <actimax/strategy.hpp>

#include <cstdint>
#include <iosfwd>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace actimax {

enum class Direction : std::uint8_t { from_file, directed, undirected };

/// Whether a first line of two numbers gives the counts of nodes and arcs.
enum class SizeLine : std::uint8_t { detect, yes, no };

/// Whether an edge list's first row names its columns.
enum class HeaderRow : std::uint8_t { detect, yes, no };

struct LoadOptions {
    /// auto, edges, adjlist, sif, matrix, mtx, metis, pajek, gml, graphml, gexf, json, xlsx or
    /// binary.
    std::string format = "auto";
    /// The file to read in an archive or folder that holds several graphs, or a workbook's sheet.
    std::string member;
    Direction direction = Direction::from_file;
    /// Turns each arc round.
    bool reverse = false;
    SizeLine size_line = SizeLine::detect;
    HeaderRow header = HeaderRow::detect;
    /// wc, a number, trivalency, column:C or share:C.
    std::string probability = "wc";
    /// A number or column:C.
    std::string activity = "1";
    /// Keys the draws of trivalency.
    std::uint64_t seed = 1;
    /// "A,B": the columns of an arc's tail and head, by name or counted from 1.
    std::string ends{};
    /// The attribute that names the nodes of GraphML, GML, GEXF or JSON.
    std::string labels{};
    /// The text's encoding, as iconv or Python names it.
    std::string encoding{};
};

/// Reads a graph from a file, a folder of parts, or from standard input if `path` is "-".
Graph load_graph(const std::string& path, const LoadOptions& options = {},
                 const Control& control = {});

/// A value for each arc, for the rules column:C and share:C. The first column is number 3.
struct ArcColumn {
    std::string name;
    std::span<const double> values;
};

/// Arc i leads from tails[i] to heads[i]. The ids become the nodes' labels.
struct ArcArrays {
    std::span<const std::uint64_t> tails;
    std::span<const std::uint64_t> heads;
    std::span<const double> probabilities;  ///< If empty, `LoadOptions::probability` decides.
    std::span<const double> strengths;      ///< If empty, `LoadOptions::activity` decides.
    std::span<const std::uint64_t> nodes{}; ///< Ids that are nodes even if no arc has them.
    /// If not empty, an id is a place in this list, and all of these labels are nodes.
    std::span<const std::string> labels{};
    std::span<const ArcColumn> columns{};
    std::string source = "arrays"; ///< The name that messages give the input.
    std::uint64_t nodes_below = 0; ///< All ids below this are nodes, as in a matrix.
    /// If not empty, whether each arc also leads back, unless `LoadOptions::direction` decides.
    std::span<const bool> both_ways{};
};

Graph build_graph(const ArcArrays& arcs, const LoadOptions& options = {},
                  const Control& control = {});

/// The columns, counted from 0, that hold a table's tails and heads.
struct TableEnds {
    std::size_t tail = 0;
    std::size_t head = 1;
    std::vector<std::string> notices;
    /// For each notice, the options that it names.
    std::vector<std::vector<OptionMention>> notice_options{};
    std::optional<std::size_t> type{};       ///< The column that says Directed or Undirected.
    std::optional<std::size_t> visibility{}; ///< NodeXL's column that may say Skip.
};

/// Finds them as in an edge list, from the columns' names, if any, and the first 4,001 rows.
/// `ends` is as in `LoadOptions`.
TableEnds find_table_ends(const std::string& source, std::span<const std::string> names,
                          std::span<const std::vector<std::string>> rows,
                          const std::string& ends = {});

/// A small generated graph to try things on.
Graph example_graph(const LoadOptions& options = {});

/// The same actions on a copy of their graph with other probabilities, as if it had been loaded
/// with this `probability` and `seed`. A graph keeps no columns, so those rules are refused.
Strategy with_probability(const Strategy& strategy, const std::string& probability,
                          std::uint64_t seed = 1, const Control& control = {});

/// Reads a graph, and writes it with its labels and columns in the binary format.
Graph convert_graph(const std::string& path, std::ostream& out, const LoadOptions& options = {},
                    const Control& control = {});

enum class DegreeLaw : std::uint8_t { power, lognormal };

struct GenerateOptions {
    std::uint64_t nodes = 0;
    std::uint64_t arcs = 0; ///< An undirected edge counts as two.
    bool undirected = false;
    double exponent = 2.5; ///< Of the power law of the degrees.
    std::uint64_t seed = 1;
    DegreeLaw degrees = DegreeLaw::power;
    double sigma = 1.5; ///< Of the logarithm of log-normal degrees; at most 4.
    /// Bounds each node's expected in- and out-degree. The drawn ones scatter around those.
    std::optional<std::uint64_t> max_degree{};
};

/// Writes a graph with power-law or log-normal degrees as SNAP text.
void generate_graph(const GenerateOptions& options, std::ostream& out, const Control& control = {});

/// How a strategy, a plan or a table of a campaign is read.
struct TableReading {
    /// As in `LoadOptions`, for a file that is not UTF-8.
    std::string encoding{};
    /// The table itself, as CSV in UTF-8 under a header. The path then only names it in messages.
    std::optional<std::string> csv{};
    /// Its limits and its cancellation hold while the table is read or waited for.
    Control control{};
    /// If set, it gets what a plan's JSON records of its problem, such as "lt" for
    /// "settings.model". Null is empty text.
    std::map<std::string, std::string>* recorded = nullptr;
};

/// Reads a table of `action,node,curve,rate` and, optionally, `cap`.
Strategy load_strategy(const std::string& path, const Graph& graph,
                       const TableReading& reading = {});

/// Reads `action,amount` rows, the JSON of `actimax solve`, or bare names that fill their actions.
Plan load_plan(const std::string& path, const Strategy& strategy);

/// The same, and adds to `notices` where the file could have meant another plan.
Plan load_plan_with_notices(const std::string& path, const Strategy& strategy,
                            std::vector<std::string>& notices, const TableReading& reading = {});

/// Writes `action,amount` rows that a spreadsheet shows as text and `load_plan` reads back.
void write_plan(const Plan& plan, std::ostream& out);

} // namespace actimax
