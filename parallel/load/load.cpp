#include "core/formats/readers.hpp"
#include "core/text/encoding.hpp"
#include "core/text/unpack.hpp"
#include "parallel/load/stages.hpp"

#include <sstream>

namespace actimax {
namespace {

template <typename Answer> std::optional<bool> answer_of(Answer answer) {
    return answer == Answer::detect ? std::nullopt : std::optional(answer == Answer::yes);
}

/// Reads text into `table`, and returns the name of its format.
std::string read_text(Input& input, const std::string& /*name*/, const LoadOptions& options,
                      ArcTable& table, Loading& loading) {
    decode_text(input);
    const FirstRow first_row{answer_of(options.header), answer_of(options.size_line)};
    read_rows(input, open_edge_list(input, first_row, table), table, loading);
    return "edges";
}

} // namespace

Graph load_graph(const std::string& path, const LoadOptions& options, const Control& control) {
    const Weighting weighting = Weighting::parse(options.probability, options.activity);
    Loading loading(control);
    GraphInfo info{.source = source_name(path)};
    return blaming(source_name(path), [&] {
        const auto file = std::make_shared<File>(path, [&] { loading.check(); });
        Unpacked content = unpack(file, path, options.member, [&] {
            loading.check();
            loading.report(file->position(), file->size());
        });
        info.compression = content.compression;
        ArcTable table(loading.ledger, weighting, false);
        info.format = read_text(content.input, content.name, options, table, loading);
        return weigh(assemble(table, options, loading), weighting, options, info, loading);
    });
}

Graph build_graph(const ArcArrays& arcs, const LoadOptions& options, const Control& control) {
    const std::size_t count = arcs.tails.size();
    const auto fits = [&](std::span<const double> values) {
        return values.empty() || values.size() == count;
    };
    if (arcs.heads.size() != count || !fits(arcs.probabilities) || !fits(arcs.strengths)) {
        throw InputError("the arrays of a graph's arcs must all have one length");
    }
    const Weighting weighting =
        Weighting::parse(arcs.probabilities.empty() ? options.probability : "column:probabilities",
                         arcs.strengths.empty() ? options.activity : "column:strengths");
    Loading loading(control);
    const auto build = [&] {
        std::vector<Column> columns;
        std::vector<std::span<const double>> values;
        for (const auto& [name, array] : {std::pair{"probabilities", arcs.probabilities},
                                          std::pair{"strengths", arcs.strengths}}) {
            if (!array.empty()) {
                columns.push_back({.number = columns.size() + 3, .name = name});
                values.push_back(array);
            }
        }
        ArcTable table(loading.ledger, weighting, true);
        table.set_columns(std::move(columns));
        const auto key_of = [&](std::uint64_t id) {
            return id < name_bit ? id : table.names.key_of(std::to_string(id), 0);
        };
        std::vector<StoredBatch> stored(piece_count(count, load_grain));
        PerThread<ArcBatch> batches(loading.workers);
        loading.for_ranges(count, load_grain, [&](Range range) {
            ArcBatch& batch = batches.local();
            for (std::size_t arc = range.first; arc < range.last; ++arc) {
                batch.add(key_of(arcs.tails[arc]), key_of(arcs.heads[arc]));
                for (std::size_t kept = 0; kept < values.size(); ++kept) {
                    batch.add_value(kept, values[kept][arc], arc + 1);
                }
            }
            stored[range.piece] = table.store(batch);
        });
        for (StoredBatch& batch : stored) {
            table.append(std::move(batch));
        }
        return weigh(assemble(table, options, loading), weighting, options,
                     {.source = "arrays", .format = "edges"}, loading);
    };
    return blaming("arrays", build, "arc");
}

Graph example_graph(const LoadOptions& options) {
    class Text final : public Source {
    public:
        std::size_t read(char* into, std::size_t size) override {
            return static_cast<std::size_t>(
                stream.readsome(into, static_cast<std::streamsize>(size)));
        }
        std::stringstream stream;
    };
    const Control control{.threads = 1};
    const auto text = std::make_shared<Text>();
    generate_graph({.nodes = 2000, .arcs = 12000}, text->stream, control);
    const Weighting weighting = Weighting::parse(options.probability, options.activity);
    Loading loading(control);
    return blaming("example", [&] {
        Input input(text);
        ArcTable table(loading.ledger, weighting, false);
        read_rows(input, open_edge_list(input, {.is_size = false}, table), table, loading);
        return weigh(assemble(table, options, loading), weighting, options,
                     {.source = "example", .format = "edges"}, loading);
    });
}

} // namespace actimax
