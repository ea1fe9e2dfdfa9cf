#include "commands/commands.hpp"
#include "commands/inputs.hpp"
#include "output/json.hpp"
#include "output/numbers.hpp"
#include "output/summaries.hpp"

#include <fmt/format.h>

#include <cstdio>
#include <sstream>
#include <system_error>

namespace actimax::app {
namespace {

/// The library converts files, so the example is generated into a nameless one.
GraphSummary convert_example(const LoadOptions& options, Session& session) {
    const Graph example = example_graph();
    std::ostringstream text;
    generate_graph({.nodes = example.node_count(), .arcs = example.arc_count()}, text);
    const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::tmpfile(), std::fclose);
    if (!file) {
        throw std::system_error(errno, std::generic_category(), "cannot make a temporary file");
    }
    write_all(fileno(file.get()), text.str(), "a temporary file");
    return write_binary_graph(fmt::format("/dev/fd/{}", fileno(file.get())),
                              session.output().stream(), options, session.control());
}

} // namespace

void run_convert(Session& session) {
    session.expect_output(Format::binary_graph);
    const GraphSource source = GraphSource::find(session);
    const LoadOptions& options = source.options;
    OutputFile& output = session.output();
    const GraphSummary graph =
        source.path.empty()
            ? convert_example(options, session)
            : write_binary_graph(source.path, output.stream(), options, session.control());
    session.console.notices(messages_of(graph.info.notices, graph.info.notice_options));
    if (options.probability != LoadOptions{}.probability ||
        options.activity != LoadOptions{}.activity) {
        session.console.notice("the binary graph keeps the columns, but not " +
                               mention("probability") + " or " + mention("activity") +
                               "; give those again when you use it");
    }
    const Run run = session.account({.load = session.seconds()});
    session.publish(
        {field("Wrote",
               fmt::format("{}: {}, {}, {}", session.arguments.output, counted(graph.nodes, "node"),
                           counted(graph.arcs, "arc"), byte_size(output.size()))) +
             field("Time", run_summary(run)),
         info_json(graph, std::nullopt, run)});
}

} // namespace actimax::app
