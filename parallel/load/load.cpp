#include "core/io/formats/binary.hpp"
#include "core/io/text/encoding.hpp"
#include "core/io/text/members.hpp"
#include "core/io/text/unpack.hpp"
#include "core/io/text/workbook.hpp"
#include "parallel/load/outlook.hpp"
#include "parallel/load/stages.hpp"
#include "parallel/load/text_reader.hpp"

#include <fmt/format.h>

#include <sstream>

namespace actimax {
namespace {

/// Directions were applied before the arcs were merged, and cannot be undone.
void check_binary_direction(const Network& network, const LoadOptions& options) {
    const auto refuse = [](const std::string& option) {
        throw Fault("a binary graph keeps the direction that it was converted with; leave out " +
                    mention(option) + ", or convert the source again with it");
    };
    if (options.reverse) {
        refuse("reverse");
    }
    if (options.direction == Direction::directed && network.mirrored != Mirrored::none) {
        refuse("directed");
    }
    if (options.direction == Direction::undirected && network.mirrored != Mirrored::all) {
        refuse("undirected");
    }
}

/// One call that turns an input into a Graph.
class GraphLoader {
public:
    /// If `binary` is not null, the graph is also written there, with all its columns.
    GraphLoader(std::string source, const LoadOptions& options, const Control& control,
                std::ostream* binary = nullptr)
        : options_(options), weighting_(Weighting::parse(options.probability, options.activity)),
          loading_(control), binary_(binary),
          info_{.source = std::move(source), .format = options.format} {
        const std::vector<std::string> formats{"auto", "edges", "adjlist", "sif",   "matrix",
                                               "mtx",  "metis", "pajek",   "gml",   "graphml",
                                               "gexf", "json",  "xlsx",    "binary"};
        if (std::ranges::count(formats, options.format) == 0) {
            throw InputError(mention("format") + " cannot be " + quote(options.format) +
                             "; give one of " + list_of(formats));
        }
    }

    Graph from_file(const std::string& path) {
        return finish(weigh, [&](TextReader& reader) { return read_path(path, reader); });
    }

    GraphSummary summary_of_file(const std::string& path) {
        loading_.keeps_graph = false;
        return finish(summarize, [&](TextReader& reader) { return read_path(path, reader); });
    }

    Graph from_text(std::string text) {
        return finish(weigh, [&](TextReader& reader) {
            Input input(std::move(text));
            reader.read(input, "");
            return std::optional<Network>();
        });
    }

private:
    /// `read` gives text to a reader, or returns a binary graph.
    template <typename Result, typename Read>
    Result finish(Result (*last_stage)(Network, const Weighting&, const LoadOptions&, GraphInfo,
                                       Loading&),
                  Read read) {
        return blaming(info_.source, [&] {
            Network network = read_network(read);
            if (binary_ != nullptr) {
                write_binary(network, *binary_, loading_);
            }
            return last_stage(std::move(network), weighting_, options_, info_, loading_);
        });
    }

    template <typename Read> Network read_network(Read read) {
        TextReader reader(options_, weighting_, binary_ != nullptr, loading_);
        try {
            if (std::optional<Network> stored = read(reader)) {
                return std::move(*stored);
            }
            place_ = {.ended = true};
            info_.format = info_.format == "xlsx" ? info_.format : reader.format();
            return assemble(reader.table, options_, loading_);
        } catch (const OverBudget& refusal) {
            if (!loading_.memory.use.partial) {
                throw;
            }
            foresee_text(loading_, reader.table,
                         options_.direction == Direction::undirected ||
                             reader.table.declared.undirected,
                         place_);
            throw OverBudget(refusal.needed, loading_.memory.limit(), loading_.memory.use);
        }
    }

    std::optional<Network> read_path(const std::string& path, TextReader& reader) {
        const std::vector<std::string> parts = files_in_folder(path, options_.member);
        if (parts.size() > 1) {
            parts_ = parts.size();
            read_parts(parts, reader);
            return std::nullopt;
        }
        return blaming(parts.empty() ? info_.source : parts[0], [&] {
            return read_file(parts.empty() ? path : parts[0], parts.empty() ? options_.member : "",
                             reader);
        });
    }

    /// Damaged data often unpacks to nonsense before its checksum is reached, and the damage is
    /// then the fault to report.
    static void look_for_damage(Input& input) {
        constexpr std::size_t step = std::size_t{1} << 16U;
        constexpr std::size_t most_steps = 1024;
        for (std::size_t i = 0; i < most_steps && !input.peek(step).empty(); ++i) {
            input.skip(input.peek(step).size());
        }
    }

    /// Calls `use` with what is packed in a file, and with the file if that is the content itself
    /// and can be read at any offset.
    template <typename Use> auto open(const std::string& path, const std::string& member, Use use) {
        const auto file = std::make_shared<File>(path, [&] { loading_.check(); });
        Unpacked content = unpack(file, path, member, [&] {
            loading_.check();
            loading_.report(file->position(), file->size());
        });
        info_.compression = content.compression;
        const bool packed = !content.compression.empty() || content.workbook;
        try {
            return use(content, file->regular() && !packed ? file : nullptr);
        } catch (const OverBudget&) {
            // Parts are taken to be alike.
            place_ = {.position = parts_read_ * file->size() + file->position(),
                      .size = parts_ * file->size(),
                      .packed = packed};
            throw;
        } catch (const Fault&) {
            if (packed) {
                look_for_damage(content.input);
            }
            throw;
        }
    }

    /// Gives text to `reader`. A binary graph is a Network already.
    std::optional<Network> read_file(const std::string& path, const std::string& member,
                                     TextReader& reader) {
        return open(
            path, member,
            [&](Unpacked& content, const std::shared_ptr<File>& file) -> std::optional<Network> {
                if (content.workbook) {
                    read_workbook(content, reader);
                } else if (info_.format == "xlsx") {
                    throw Fault("this is not an xlsx workbook; leave out " + mention("format"));
                } else if (info_.format == "binary" ||
                           (info_.format == "auto" && is_binary_graph(content.input))) {
                    info_.format = "binary";
                    check_options_apply(info_.format, options_);
                    Network network =
                        read_binary(content.input, file, weighting_, binary_ != nullptr, loading_);
                    check_binary_direction(network, options_);
                    return network;
                } else {
                    decode_text(content.input, options_.encoding);
                    reader.read(content.input, content.name);
                }
                return std::nullopt;
            });
    }

    void read_workbook(Unpacked& content, TextReader& reader) {
        Sheet sheet = open_sheet(*content.workbook, content.sheet, loading_.memory);
        if (!sheet.alone && content.sheet.empty()) {
            reader.table.notices.push_back("the sheet " + quote(sheet.name) + " was read; " +
                                           mention("member") + " chooses another");
        }
        if (sheet.skips_nodes) {
            reader.table.notices.emplace_back("the sheet 'Vertices' marks nodes as Skip, but their "
                                              "arcs were read; mark those too, or delete them");
        }
        reader.table.declared.undirected = sheet.undirected;
        info_.format = "xlsx";
        content.input = std::move(sheet.text);
        reader.read(content.input, "");
    }

    void read_parts(std::vector<std::string> parts, TextReader& reader) {
        const auto with_text = [&](const std::string& part, auto use) {
            return blaming(part, [&] {
                return open(part, "", [&](Unpacked& content, const auto& /*file*/) {
                    if (content.workbook || is_binary_graph(content.input) ||
                        is_one_of(info_.format, {"xlsx", "binary"})) {
                        throw Fault("only text can come in parts; choose one file with " +
                                    mention("member"));
                    }
                    decode_text(content.input, options_.encoding);
                    return use(content);
                });
            });
        };
        // The dialect is judged by the first part, so that must be more than a header.
        const auto telling = std::ranges::find_if(parts, [&](const std::string& part) {
            return with_text(part, [](Unpacked& content) {
                return count_line_breaks(content.input.peek(longest_record)) > 1;
            });
        });
        std::ranges::rotate(parts, telling);
        std::vector<Message>& notices = reader.table.notices;
        for (const std::string& part : parts) {
            const std::size_t before = notices.size();
            with_text(part,
                      [&](Unpacked& content) { reader.read_part(content.input, content.name); });
            for (Message& notice : std::span(notices).subspan(before)) {
                notice = to_utf8(part) + ": " + notice;
            }
            ++parts_read_;
        }
        notices.push_back(
            fmt::format("the folder's {} parts were read as one graph; ", parts.size()) +
            mention("member") + " chooses one");
    }

    const LoadOptions& options_;
    Weighting weighting_;
    Loading loading_;
    std::ostream* binary_;
    GraphInfo info_;
    std::size_t parts_ = 1;
    std::size_t parts_read_ = 0;
    ReadingPlace place_; ///< At a refusal for memory.
};

} // namespace

Graph load_graph(const std::string& path, const LoadOptions& options, const Control& control) {
    return GraphLoader(source_name(path), options, control).from_file(path);
}

Graph convert_graph(const std::string& path, std::ostream& out, const LoadOptions& options,
                    const Control& control) {
    return GraphLoader(source_name(path), options, control, &out).from_file(path);
}

GraphSummary write_binary_graph(const std::string& path, std::ostream& out,
                                const LoadOptions& options, const Control& control) {
    return GraphLoader(source_name(path), options, control, &out).summary_of_file(path);
}

Graph example_graph(const LoadOptions& options) {
    const Control control{.threads = 1};
    std::ostringstream text;
    generate_graph({.nodes = 2000, .arcs = 12000}, text, control);
    LoadOptions as_edges = options;
    as_edges.format = "edges";
    as_edges.header = HeaderRow::no;
    as_edges.size_line = SizeLine::no;
    return GraphLoader("example", as_edges, control).from_text(text.str());
}

} // namespace actimax
